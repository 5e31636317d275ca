package dev.gangway.bridge.fastcgi;

import dev.gangway.api.io.Link;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.api.web.Router;
import dev.gangway.bridge.OpenConnections;
import dev.gangway.internal.fastcgi.MalformedRecord;
import dev.gangway.internal.fastcgi.NameValuePairs;
import dev.gangway.internal.fastcgi.Records;
import dev.gangway.internal.site.Sockets;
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
    final OpenConnections connections = new OpenConnections();
    private final Site site;
    private final Sockets sockets;
    private final Subscription loan;
    private final Subscription drain;

    @Activate
    public FastCgiListener(@Reference Site site, @Reference Sockets sockets, @Reference Router router) {
        this.site = site;
        this.sockets = sockets;
        this.router = router;
        this.loan = sockets.lend(Listener.FASTCGI, this::accept);
        this.drain = sockets.onDrain(connections::awaitParting);
    }

    @Deactivate
    void deactivate() {
        drain.close();
        loan.close();
        connections.retire();
    }

    private void accept(Link link) {
        FastCgiConnection connection = new FastCgiConnection(link, this);
        // The lender has already applied limits.connections.
        connections.add(connection, Integer.MAX_VALUE);
        connection.start();
    }

    Settings settings() {
        return site.settings();
    }

    /** Whether a connection may be kept for another request. */
    boolean isOpen() {
        return !connections.isRetired() && !sockets.isDraining();
    }

    /** The answer to GET_VALUES. Names that it does not know are left out. */
    ByteBuffer values(ByteBuffer question) throws MalformedRecord {
        String connections = Integer.toString(settings().limits().connections());
        Map<String, String> values = new LinkedHashMap<>();
        NameValuePairs.parse(question, (name, empty) -> {
            if (name.equals("FCGI_MAX_CONNS") || name.equals("FCGI_MAX_REQS")) {
                values.put(name, connections);
            } else if (name.equals("FCGI_MPXS_CONNS")) {
                values.put(name, "0");
            }
        });
        return Records.values(values);
    }
}
