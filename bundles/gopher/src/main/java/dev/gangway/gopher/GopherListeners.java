package dev.gangway.gopher;

import dev.gangway.api.io.Disk;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Site;
import dev.gangway.api.web.Router;
import dev.gangway.gopher.classic.ClassicDialect;
import dev.gangway.gopher.newgopher.NewDialect;
import dev.gangway.gopher.serve.ContentResolver;
import dev.gangway.gopher.serve.SiteServices;
import dev.gangway.gopher.tls.TlsIdentityWatcher;
import dev.gangway.gopher.wire.Dialect;
import dev.gangway.gopher.wire.GopherConnection;
import dev.gangway.internal.site.Sockets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/**
 * Borrows the {@code gopher} and {@code newgopher} sockets. When the bundle is replaced it hands them back, and the
 * connections that it has accepted run to their end on its code.
 */
@Component(immediate = true)
public final class GopherListeners {
    private final Deque<Subscription> undo = new ArrayDeque<>();

    @Activate
    public GopherListeners(
            @Reference Site site, @Reference Sockets sockets, @Reference Router router, @Reference Disk disk) {
        if (sockets.addresses(Listener.GOPHER).isEmpty()
                && sockets.addresses(Listener.NEWGOPHER).isEmpty()) {
            return;
        }
        SiteServices services = new SiteServices(site, router, disk);
        ContentResolver resolver = new ContentResolver(services);
        undo.push(resolver::close);
        TlsIdentityWatcher identities = new TlsIdentityWatcher(site);
        undo.push(identities::close);

        Map<Listener, Dialect> dialects =
                Map.of(Listener.GOPHER, new ClassicDialect(), Listener.NEWGOPHER, new NewDialect());
        dialects.forEach((listener, dialect) -> {
            var context = new GopherConnection.Context(listener, dialect, services, resolver, identities, sockets);
            undo.push(sockets.lend(listener, link -> GopherConnection.begin(context, link)));
        });
    }

    @Deactivate
    void deactivate() {
        undo.forEach(Subscription::close);
    }
}
