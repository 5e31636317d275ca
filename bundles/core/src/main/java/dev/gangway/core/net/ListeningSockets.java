package dev.gangway.core.net;

import dev.gangway.api.io.Link;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Site;
import dev.gangway.api.status.StatusReporter;
import dev.gangway.internal.io.Observers;
import dev.gangway.internal.io.Threads;
import dev.gangway.internal.site.ConnectionPermit;
import dev.gangway.internal.site.Sockets;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Owns the loops and the listening sockets, and lends the sockets to the bundles that speak on them. */
public final class ListeningSockets implements Sockets {
    private static final Logger LOG = LoggerFactory.getLogger(ListeningSockets.class);
    private static final List<Listener> LENT = List.of(Listener.FASTCGI, Listener.GOPHER, Listener.NEWGOPHER);

    private final Site site;
    private final Optional<ServerSocketChannel> inherited;
    private final List<SelectorLoop> loops =
            Stream.generate(SelectorLoop::new).limit(Threads.LOOPS).toList();
    private final AtomicInteger turn = new AtomicInteger();
    private final Map<Listener, Acceptor> acceptors = new ConcurrentHashMap<>();
    private final Map<Listener, List<SocketAddress>> addresses = new ConcurrentHashMap<>();
    /** For each listener that the site has: completed with nothing once it answers, or with why it never will. */
    private final Map<Listener, CompletableFuture<Optional<String>>> verdicts = new ConcurrentSkipListMap<>();

    private final List<Path> socketFiles = new CopyOnWriteArrayList<>();
    private final Observers<Boolean> drainers = new Observers<>();
    private final ClientConnections clients;
    private final AtomicBoolean draining = new AtomicBoolean();

    public ListeningSockets(Site site, Optional<ServerSocketChannel> inherited) {
        this.site = site;
        this.clients = new ClientConnections(() -> site.settings().clients());
        this.inherited = inherited;
    }

    /** Opens the sockets that are lent. Returns why, if some cannot be opened. */
    public List<String> bind() {
        List<String> failures = new ArrayList<>();
        if (site.purpose() != Site.Purpose.INSPECT) {
            site.settings().listen().keySet().forEach(listener -> verdicts.put(listener, new CompletableFuture<>()));
            for (Listener listener : LENT) {
                try {
                    bind(listener);
                } catch (IOException e) {
                    failures.add(explain(listener, String.valueOf(e.getMessage())));
                }
            }
        }
        return failures;
    }

    private void bind(Listener listener) throws IOException {
        List<ServerSocketChannel> channels = new ArrayList<>();
        List<SocketAddress> bound = new ArrayList<>();
        if (listener == Listener.FASTCGI && inherited.isPresent()) {
            channels.add(inherited.get());
            bound.add(ServerSockets.addressOfInherited(inherited.get()));
        }
        for (SocketAddress address : site.settings().addresses(listener)) {
            if (!bound.contains(address)) {
                ServerSocketChannel channel = open(address);
                channels.add(channel);
                bound.add(channel.getLocalAddress());
            }
        }
        if (!channels.isEmpty()) {
            for (ServerSocketChannel channel : channels) {
                channel.configureBlocking(false);
            }
            addresses.put(listener, List.copyOf(bound));
            verdicts.putIfAbsent(listener, new CompletableFuture<>());
            acceptors.put(listener, new Acceptor(listener, channels, inherited, this::loop, () -> site.settings()
                    .limits()
                    .connections()));
        }
    }

    private ServerSocketChannel open(SocketAddress address) throws IOException {
        try {
            ServerSocketChannel channel =
                    ServerSockets.open(address, site.settings().unixSocket());
            if (address instanceof UnixDomainSocketAddress unix) {
                socketFiles.add(unix.getPath());
            }
            return channel;
        } catch (IOException e) {
            throw new IOException(Listener.spell(address) + ": " + e.getMessage(), e);
        }
    }

    /** Waits until each listener has been borrowed or announced. Returns why, if some were not. */
    public List<String> awaitListeners(Duration patience) {
        Optional<String> unclaimed = Optional.of("no bundle has taken it up; the log above says why");
        verdicts.values()
                .forEach(verdict -> verdict.completeOnTimeout(unclaimed, patience.toMillis(), TimeUnit.MILLISECONDS));
        return verdicts.entrySet().stream()
                .flatMap(entry -> entry.getValue().join().map(why -> explain(entry.getKey(), why)).stream())
                .toList();
    }

    private static String explain(Listener listener, String why) {
        return "cannot open the " + listener.key() + " listener: " + why;
    }

    /** The TCP ports that {@link #drain} closes. An inherited socket stays open, and the admin listener goes on answering. */
    public Set<Integer> portsToClose() {
        int kept = inherited.isPresent()
                        && addresses(Listener.FASTCGI).stream().findFirst().orElse(null)
                                instanceof InetSocketAddress own
                ? own.getPort()
                : 0;
        return addresses.entrySet().stream()
                .filter(entry -> entry.getKey() != Listener.ADMIN)
                .flatMap(entry -> entry.getValue().stream())
                .flatMap(address -> address instanceof InetSocketAddress tcp && tcp.getPort() != kept
                        ? Stream.of(tcp.getPort())
                        : Stream.empty())
                .collect(Collectors.toSet());
    }

    /** Stops accepting, on every listener. */
    public void drain() {
        if (draining.getAndSet(true)) {
            return;
        }
        for (Path file : socketFiles) {
            try {
                Files.deleteIfExists(file);
            } catch (AccessDeniedException madeByRoot) {
                LOG.debug("{} is left for the next start to remove", file);
            } catch (IOException e) {
                LOG.warn("{} cannot be removed: {}", file, e.toString());
            }
        }
        acceptors.values().forEach(Acceptor::close);
        drainers.tell(true);
    }

    public void close() {
        drain();
        loops.forEach(SelectorLoop::stop);
    }

    @Override
    public Subscription lend(Listener listener, Consumer<Link> server) {
        Acceptor acceptor = acceptors.get(listener);
        if (acceptor == null) {
            return () -> {};
        }
        Subscription loan =
                acceptor.lend(listener == Listener.FASTCGI ? server::accept : link -> identify(link, server));
        decide(listener, Optional.empty());
        return loan;
    }

    /** Finds out who a Gopher connection's client is, and counts it. */
    private void identify(SocketLink link, Consumer<Link> server) {
        Runnable serve = () -> {
            ConnectionPermit permit = admit(client(link));
            link.hold(permit);
            if (permit.verdict() == ConnectionPermit.Verdict.CLOSE) {
                link.close();
            } else {
                server.accept(link);
            }
        };
        if (site.settings().clients().trusts(client(link))) {
            ProxyHeaderReader.read(link, serve);
        } else {
            serve.run();
        }
    }

    private static InetAddress client(Link link) {
        return ((InetSocketAddress) link.remoteAddress()).getAddress();
    }

    @Override
    public ConnectionPermit admit(InetAddress client) {
        return clients.admit(client);
    }

    public StatusReporter clientConnections() {
        return clients;
    }

    @Override
    public void announce(Listener listener, List<SocketAddress> bound) {
        addresses.put(listener, List.copyOf(bound));
        decide(listener, Optional.empty());
    }

    @Override
    public void fail(Listener listener, String causeAndRemedy) {
        if (!decide(listener, Optional.of(causeAndRemedy))) {
            LOG.error("{}", explain(listener, causeAndRemedy));
        }
    }

    private boolean decide(Listener listener, Optional<String> failure) {
        CompletableFuture<Optional<String>> verdict = verdicts.get(listener);
        return verdict != null && verdict.complete(failure);
    }

    @Override
    public List<SocketAddress> addresses(Listener listener) {
        return addresses.getOrDefault(listener, List.of());
    }

    @Override
    public SelectorLoop loop() {
        return loops.get(Math.floorMod(turn.getAndIncrement(), loops.size()));
    }

    @Override
    public boolean isDraining() {
        return draining.get();
    }

    @Override
    public Subscription onDrain(Runnable stopAccepting) {
        return drainers.add(begun -> stopAccepting.run());
    }
}
