package dev.gangway.backend;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Connector;
import dev.gangway.api.io.Disk;
import dev.gangway.api.io.Futures;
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
import dev.gangway.backend.settings.BackendSettings;
import dev.gangway.backend.settings.Scripts;
import dev.gangway.internal.web.Admission;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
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
    private final AtomicInteger turn = new AtomicInteger();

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
        Dialer dialer = new Dialer(connector, disk, settings);
        this.pools = settings.addresses().stream()
                .map(address -> new ConnectionPool(name, address, settings, dialer, limits, clock))
                .toList();
    }

    @Override
    public CompletableFuture<Response> handle(Request request) {
        return Futures.attempt(() -> {
            RequestHead head = ForwardedRequest.of(request);
            if (MaxForwards.isSpent(request)) {
                return completedFuture(MaxForwards.answer(request));
            } else if (settings.scripts().isPresent()) {
                return runScript(request, head, settings.scripts().get());
            }
            ForwardedTarget.checkForHttp(request.path());
            return send(request, head);
        });
    }

    private CompletableFuture<Response> runScript(Request request, RequestHead head, Scripts scripts) {
        CompletableFuture<ScriptFinder.Choice> choosing = scripts.single()
                ? completedFuture(ScriptFinder.index(scripts, request.path()))
                : request.loop().resume(disk.call(() -> ScriptFinder.find(scripts, request.path())));
        return choosing.thenCompose(choice -> {
            if (choice instanceof ScriptFinder.Found script) {
                return send(request, head.withParams(FastCgiParams.of(request, scripts, script)));
            } else if (choice instanceof ScriptFinder.StaticFile file) {
                return request.loop().resume(disk.call(() -> files.serve(request, file.tree(), request.path())));
            }
            return completedFuture(FileServer.redirectToFolder(request));
        });
    }

    /** An application has done its work when its response begins. What follows may be a download or a stream, and needs no permit. */
    private CompletableFuture<Response> send(Request request, RequestHead head) {
        return admission.enter(source, request).thenCompose(permit -> Futures.attempt(
                        () -> new Inflation(request, head, asked -> new Attempts(request, asked, inTurn())).start())
                .whenComplete((response, failure) -> permit.close()));
    }

    /** The addresses to try, in order: first the next in turn that has a connection to spare, and last those that rest. */
    private List<ConnectionPool> inTurn() {
        if (pools.size() == 1) {
            return pools;
        }
        int count = turn.getAndIncrement();
        List<ConnectionPool> well = new ArrayList<>(pools);
        well.removeIf(pool -> pool.health().isResting());
        if (well.isEmpty()) {
            well.addAll(pools);
        }
        Collections.rotate(well, -Math.floorMod(count, well.size()));
        for (int i = 0; i < well.size() && well.get(0).isFull(); i++) {
            Collections.rotate(well, -1);
        }
        pools.stream().filter(pool -> !well.contains(pool)).toList().forEach(well::add);
        return well;
    }

    void retire() {
        pools.forEach(ConnectionPool::retire);
    }
}
