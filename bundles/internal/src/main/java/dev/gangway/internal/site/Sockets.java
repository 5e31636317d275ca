package dev.gangway.internal.site;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.io.Link;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.Listener;
import java.net.InetAddress;
import java.net.SocketAddress;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.osgi.annotation.versioning.ProviderType;

/** The listening sockets, and the event loops behind them. They stay while the bundles that serve them come and go. */
@ProviderType
public interface Sockets {
    /**
     * Borrows the sockets of {@code FASTCGI}, {@code GOPHER} or {@code NEWGOPHER}, if the site has any. Each connection is
     * given to {@code server} on its loop. While nobody holds the loan, new connections wait in the kernel's queue; those
     * already accepted are not disturbed. Connections over {@code limits.connections} are closed.
     */
    Subscription lend(Listener listener, Consumer<Link> server);

    /** Reports a listener whose library binds its own socket ({@code HTTP}, {@code AJP}, {@code ADMIN}) as answering. */
    void announce(Listener listener, List<SocketAddress> bound);

    /** Reports that such a listener could not be opened. The daemon does not start. */
    void fail(Listener listener, String causeAndRemedy);

    /** Where a listener is bound, with the real port in place of 0. Empty until it is. */
    List<SocketAddress> addresses(Listener listener);

    /** Them all, as the ready line and the status show them: {@code http=127.0.0.1:8080 admin=127.0.0.1:8081}. */
    default String describeAddresses() {
        return Stream.of(Listener.values())
                .flatMap(listener ->
                        addresses(listener).stream().map(address -> listener.key() + "=" + Listener.spell(address)))
                .collect(joining(" "));
    }

    /** A loop, for a request that no connection brought. */
    Loop loop();

    /** Counts a connection from {@code client} against {@code limits.client-connections}. A trusted proxy is not counted. */
    ConnectionPermit admit(InetAddress client);

    /** Whether the daemon is stopping. A listener then closes each connection once its request is answered. */
    boolean isDraining();

    /** Calls {@code stopAccepting} when the daemon begins to stop. */
    Subscription onDrain(Runnable stopAccepting);
}
