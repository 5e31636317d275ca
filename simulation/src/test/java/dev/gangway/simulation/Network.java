package dev.gangway.simulation;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Connector;
import dev.gangway.api.io.Link;
import dev.gangway.api.io.Loop;
import dev.gangway.api.text.Percent;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * The scripted back ends, which Gangway's own client reaches by connections in memory. One listens on every port of every IP address,
 * and they all share one {@link Source} for each path. A path that has no source gets 404.
 */
public final class Network implements Connector {
    private final Map<String, Source<BackendCall>> sources = new HashMap<>();
    private final List<MemoryLink> links = new ArrayList<>();
    private final Set<Integer> refusing = new HashSet<>();
    private final Set<Integer> silent = new HashSet<>();
    private final Scheduler scheduler;

    Network(Scheduler scheduler) {
        this.scheduler = scheduler;
    }

    Source<BackendCall> source(String path) {
        return sources.computeIfAbsent(path, same -> new Source<>());
    }

    /** Closes the connections to a port, and refuses new ones. */
    public void stop(int port) {
        refusing.add(port);
        hangUp(port);
    }

    /** Leaves attempts to connect to a port unanswered. */
    public void silence(int port) {
        silent.add(port);
    }

    /** Accepts connections to a port again. */
    public void start(int port) {
        refusing.remove(port);
        silent.remove(port);
    }

    /** Closes the connections to a port from the back end's side. */
    public void hangUp(int port) {
        links.stream().filter(link -> link.port() == port).forEach(MemoryLink::hangUp);
        scheduler.react();
    }

    /** How many connections Gangway holds open. */
    public long openConnections() {
        return links.stream().filter(MemoryLink::isOpen).count();
    }

    @Override
    public CompletableFuture<Link> connect(SocketAddress address, Loop loop, Duration timeout) {
        InetSocketAddress target = (InetSocketAddress) address;
        if (silent.contains(target.getPort())) {
            return loop.within(timeout, new CompletableFuture<>(), () -> new SocketTimeoutException("timed out"));
        }
        return loop.submit(() -> {
            if (refusing.contains(target.getPort())) {
                return failedFuture(new ConnectException("Connection refused"));
            }
            MemoryLink link = new MemoryLink(scheduler, loop, target, this::receive);
            links.add(link);
            return completedFuture(link);
        });
    }

    private void receive(BackendCall call) {
        Source<BackendCall> source = sources.get(Percent.decode(call.target().split("\\?", 2)[0]));
        if (source == null) {
            call.answer(404, "missing");
        } else {
            source.receive(call);
        }
    }
}
