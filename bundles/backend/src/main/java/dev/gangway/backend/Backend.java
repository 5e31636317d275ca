package dev.gangway.backend;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Connector;
import dev.gangway.api.io.Disk;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Loop;
import dev.gangway.api.site.Limits;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.FileServer;
import dev.gangway.api.web.Handler;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.backend.codec.RequestHead;
import dev.gangway.backend.message.FastCgiParams;
import dev.gangway.backend.message.ForwardedRequest;
import dev.gangway.backend.message.ForwardedTarget;
import dev.gangway.backend.message.MaxForwards;
import dev.gangway.backend.message.ScriptFinder;
import dev.gangway.backend.pool.ConnectionPool;
import dev.gangway.backend.pool.Dialer;
import dev.gangway.backend.settings.Address;
import dev.gangway.backend.settings.BackendSettings;
import dev.gangway.backend.settings.Scripts;
import dev.gangway.internal.web.Admission;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** One {@code [backend.NAME]} at work: a plain proxy to its addresses, which take turns. */
final class Backend implements Handler {
    final Key name;
    final BackendSettings settings;
    final List<ConnectionPool> pools;

    private final Disk disk;
    private final FileServer files;
    private final Admission admission;
    private final Admission.Source source;
    private final Dialer dialer;
    private final Balancer balancer;
    private final Function<Address, ConnectionPool> newPool;
    private List<Probe> probes = List.of();

    Backend(
            Key name,
            BackendSettings settings,
            Connector connector,
            Disk disk,
            FileServer files,
            Admission admission,
            Supplier<Limits> limits,
            LongSupplier clock) {
        this.name = name;
        this.settings = settings;
        this.disk = disk;
        this.files = files;
        this.admission = admission;
        this.source = new Admission.Source("backend " + name, false, settings.timeout());
        this.dialer = new Dialer(connector, disk, settings);
        this.newPool = address -> new ConnectionPool(name, address, settings, dialer, limits, clock);
        this.pools = settings.addresses().stream().map(newPool).toList();
        this.balancer = new Balancer(pools);
    }

    @Override
    public CompletableFuture<Response> handle(Request request) {
        return handle(request, head -> sendWhenAdmitted(request, head));
    }

    /** An application has done its work when its response begins. What follows may be a download or a stream, and needs no permit. */
    private CompletableFuture<Response> sendWhenAdmitted(Request request, RequestHead head) {
        return admission.enter(source, request).thenCompose(permit -> Futures.attempt(
                        () -> new Inflation(request, head, asked -> new Attempts(request, asked, balancer)).start())
                .whenComplete((response, failure) -> permit.close()));
    }

    /** Makes the head for a request and gives it to {@code send}, unless Gangway has the answer itself. */
    private CompletableFuture<Response> handle(
            Request request, Function<RequestHead, CompletableFuture<Response>> send) {
        return Futures.attempt(() -> {
            RequestHead head = ForwardedRequest.of(request);
            if (MaxForwards.isSpent(request)) {
                return completedFuture(MaxForwards.answer(request));
            } else if (settings.scripts().isPresent()) {
                return runScript(request, head, settings.scripts().get(), send);
            }
            ForwardedTarget.checkForHttp(request.path());
            return send.apply(head);
        });
    }

    private CompletableFuture<Response> runScript(
            Request request,
            RequestHead head,
            Scripts scripts,
            Function<RequestHead, CompletableFuture<Response>> send) {
        CompletableFuture<ScriptFinder.Choice> choosing = scripts.single()
                ? completedFuture(ScriptFinder.index(scripts, request.path()))
                : request.loop().resume(disk.call(() -> ScriptFinder.find(scripts, request.path())));
        return choosing.thenCompose(choice -> {
            if (choice instanceof ScriptFinder.Found script) {
                return send.apply(head.withParams(FastCgiParams.of(request, scripts, script)));
            } else if (choice instanceof ScriptFinder.StaticFile file) {
                return request.loop().resume(disk.call(() -> files.serve(request, file.tree(), request.path())));
            }
            return completedFuture(FileServer.redirectToFolder(request));
        });
    }

    /** Starts the probes, if the back end has {@code probe} and they have not been started. */
    synchronized void startProbes(Supplier<Loop> loops) {
        if (probes.isEmpty() && settings.probe().isPresent()) {
            String url = settings.probe().get();
            probes = pools.stream()
                    .map(pool -> new Probe(pool, url, probeHandler(pool.address()), loops.get()))
                    .toList();
        }
    }

    /** A probe has a pool of its own, which keeps no connection. So it never queues behind visitors, and is not in their metrics. */
    private Handler probeHandler(Address address) {
        ConnectionPool own = newPool.apply(address);
        own.retire();
        return request -> handle(request, head -> own.sendOnce(request, head));
    }

    synchronized void retire() {
        probes.forEach(Probe::close);
        dialer.retire();
        pools.forEach(ConnectionPool::retire);
    }
}
