package dev.gangway.backend.pool;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Connector;
import dev.gangway.api.io.Disk;
import dev.gangway.api.io.Link;
import dev.gangway.api.io.Loop;
import dev.gangway.api.text.IpAddresses;
import dev.gangway.backend.settings.Address;
import dev.gangway.backend.settings.BackendSettings;
import dev.gangway.internal.io.TlsClient;
import dev.gangway.internal.io.TlsLink;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;

/** Opens links to the addresses of one back end: it looks their names up, connects, and shakes hands. */
public final class Dialer {
    private final Connector connector;
    private final Disk disk;
    private final Optional<Path> caFile;
    private final Duration patience;
    private final Map<String, NameLookup> lookups = new HashMap<>();
    private volatile @Nullable SSLContext tls;

    public Dialer(Connector connector, Disk disk, BackendSettings settings) {
        this.connector = connector;
        this.disk = disk;
        this.caFile = settings.caFile();
        // So that trying them all takes no longer than one silence.
        this.patience =
                settings.timeout().dividedBy(Math.max(1, settings.addresses().size()));
        for (Address address : settings.addresses()) {
            if (address instanceof Address.Tcp tcp
                    && IpAddresses.parse(tcp.host()).isEmpty()) {
                lookups.computeIfAbsent(tcp.host(), name -> new NameLookup(() -> InetAddress.getAllByName(name)));
            }
        }
    }

    /** Lets the threads that look up names end. Links can still be opened. */
    public void retire() {
        lookups.values().forEach(NameLookup::retire);
    }

    CompletableFuture<Link> open(Address address, Loop loop) {
        if (address instanceof Address.Tcp tcp) {
            CompletableFuture<List<InetAddress>> hosts = IpAddresses.parse(tcp.host())
                    .map(literal -> completedFuture(List.of(literal)))
                    .orElseGet(() -> lookUp(tcp.host(), loop));
            CompletableFuture<Link> plain = hosts.thenCompose(all -> connect(all, tcp.port(), loop));
            return tcp.secure() ? plain.thenCompose(link -> link.loop().submit(() -> secure(link, tcp))) : plain;
        }
        return connector.connect(UnixDomainSocketAddress.of(((Address.Unix) address).path()), loop, patience);
    }

    private CompletableFuture<List<InetAddress>> lookUp(String name, Loop loop) {
        return loop.within(
                patience,
                requireNonNull(lookups.get(name)).addresses(),
                () -> new SocketTimeoutException("the resolver did not answer for " + name));
    }

    /** A name such as localhost has several addresses, and the back end may listen on only one. */
    private CompletableFuture<Link> connect(List<InetAddress> hosts, int port, Loop loop) {
        CompletableFuture<Link> link =
                connector.connect(new InetSocketAddress(hosts.get(0), port), loop, patience.dividedBy(hosts.size()));
        return hosts.size() == 1
                ? link
                : link.exceptionallyCompose(refused -> connect(hosts.subList(1, hosts.size()), port, loop));
    }

    private CompletableFuture<Link> secure(Link plain, Address.Tcp address) {
        CompletableFuture<Link> secured = plain.loop()
                .resume(disk.call(() -> engine(address)))
                .thenCompose(engine -> {
                    TlsLink link = new TlsLink(plain, engine, this::compute, Body.end());
                    return link.handshake().thenApply(done -> link);
                });
        return plain.loop().within(patience, secured, Dialer::late).whenComplete((link, failure) -> {
            if (failure != null) {
                plain.close();
            }
        });
    }

    private SSLEngine engine(Address.Tcp address) throws IOException, GeneralSecurityException {
        SSLContext context = tls;
        if (context == null) {
            context = TlsClient.trusting(caFile);
            tls = context;
        }
        SSLEngine engine = context.createSSLEngine(address.host(), address.port());
        engine.setUseClientMode(true);
        engine.setSSLParameters(TlsClient.naming(address.host(), engine.getSSLParameters()));
        return engine;
    }

    private void compute(Runnable task) {
        if (disk.call(Executors.callable(task, true)).isCompletedExceptionally()) {
            throw new RejectedExecutionException();
        }
    }

    private static Throwable late() {
        return new SocketTimeoutException("timed out");
    }
}
