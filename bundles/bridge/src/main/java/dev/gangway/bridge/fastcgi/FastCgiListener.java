package dev.gangway.bridge.fastcgi;

import dev.gangway.api.io.Link;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.api.site.Sockets;
import dev.gangway.api.web.Router;
import dev.gangway.bridge.Roster;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** The FastCGI responder, on the sockets that core lends. */
@Component(immediate = true)
public final class FastCgiListener {
    final Router router;
    final Roster roster = new Roster();
    private final Site site;
    private final Sockets sockets;
    private final Subscription loan;

    @Activate
    public FastCgiListener(@Reference Site site, @Reference Sockets sockets, @Reference Router router) {
        this.site = site;
        this.sockets = sockets;
        this.router = router;
        this.loan = sockets.lend(Listener.FASTCGI, this::accept);
    }

    @Deactivate
    void deactivate() {
        loan.close();
        roster.retire();
    }

    private void accept(Link link) {
        Connection connection = new Connection(link, this);
        // The lender has already applied limits.connections.
        roster.add(connection, Integer.MAX_VALUE);
        connection.start();
    }

    Settings settings() {
        return site.settings();
    }

    /** Whether a connection may be kept for another request. */
    boolean isOpen() {
        return !roster.isRetired() && !sockets.isDraining();
    }

    /** The answer to GET_VALUES. Names that it does not know are left out. */
    ByteBuffer values(ByteBuffer question) throws Malformed {
        String connections = Integer.toString(settings().limits().connections());
        Map<String, String> values = new LinkedHashMap<>();
        Pairs.parse(question, (name, empty) -> {
            if (name.equals("FCGI_MAX_CONNS") || name.equals("FCGI_MAX_REQS")) {
                values.put(name, connections);
            } else if (name.equals("FCGI_MPXS_CONNS")) {
                values.put(name, "0");
            }
        });
        return Records.values(values);
    }
}
