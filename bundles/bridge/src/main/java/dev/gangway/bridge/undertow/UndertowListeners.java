package dev.gangway.bridge.undertow;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Site;
import dev.gangway.api.web.Router;
import dev.gangway.internal.site.Sockets;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** The HTTP and AJP listeners. A site that has neither loads nothing of Undertow. */
@Component(immediate = true)
public final class UndertowListeners {
    private final List<ProtocolListener> ports = new ArrayList<>();
    private final Subscription drain;
    private @Nullable IoThreads threads;

    @Activate
    public UndertowListeners(@Reference Site site, @Reference Sockets sockets, @Reference Router router) {
        for (Protocol protocol : List.of(new Http(), new Ajp())) {
            if (!site.settings().addresses(protocol.listener()).isEmpty() && !sockets.isDraining()) {
                threads = threads == null ? new IoThreads() : threads;
                ProtocolListener port = new ProtocolListener(protocol, site, sockets, router, threads);
                ports.add(port);
                port.bind();
            }
        }
        drain = sockets.onDrain(() -> {
            ports.forEach(ProtocolListener::stopAccepting);
            ports.stream()
                    .filter(port -> port.protocol.listener() == Listener.AJP)
                    .forEach(port -> port.connections.awaitParting());
        });
    }

    @Deactivate
    void deactivate() {
        drain.close();
        ports.forEach(ProtocolListener::stopAccepting);
        if (threads != null) {
            CompletableFuture.allOf(ports.stream()
                            .map(port -> port.connections.retire())
                            .toArray(CompletableFuture[]::new))
                    .thenRun(threads::retire);
        }
    }
}
