package dev.gangway.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Disk;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.Checker;
import dev.gangway.api.site.Problem;
import dev.gangway.api.status.Metric;
import dev.gangway.api.status.StatusReporter;
import dev.gangway.api.status.Trace;
import dev.gangway.api.store.Purge;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Router;
import dev.gangway.core.admission.ProcessorLoad;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.internal.web.Admission;
import dev.gangway.internal.web.OwnRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * A whole site with no socket, process or waiting: the daemon's own settings parser, router, engine and client of back ends, between
 * scripted sources and scripted visitors, on a virtual clock. Register one as an extension in an instance field, and {@link #start} it.
 *
 * <p>When it closes, it fails the test if the daemon has logged an exception, or has not given back all the memory that it charged.
 */
public final class Simulation implements AfterEachCallback, AutoCloseable {
    private final Scheduler scheduler = new Scheduler();
    private final List<Loop> loops = List.of(scheduler.newLoop(), scheduler.newLoop());
    private final Disk disk = new LoopDisk(scheduler.newLoop());
    private final MemoryStore store = new MemoryStore(disk);
    private final Network network = new Network(scheduler);
    private final ScriptedPortholes portholes = new ScriptedPortholes(scheduler);
    private final TemporarySite site = new TemporarySite(Wiring.settingsOwners(portholes));
    private final List<Reply> replies = new ArrayList<>();
    private final long memoryBefore = MemoryBudget.HEAP.used();
    private Wiring wiring;
    private int requests;
    private double load;

    public Simulation() {
        LogCapture.LINES.clear();
        LogCapture.BUGS.clear();
    }

    /** Starts the site with this {@code gangway.toml}. Give a back end an IP address, since a name would be looked up. */
    public Simulation start(String settings) {
        assertThat(wiring).as("the components of an earlier start").isNull();
        site.apply(settings);
        wiring = new Wiring(
                site, loops.get(0), disk, store, network, portholes, (LongSupplier) scheduler::nanoTime, (ProcessorLoad)
                        () -> load);
        return this;
    }

    /** Replaces the settings of the running site. */
    public void edit(String settings) {
        site.apply(settings);
        scheduler.react();
    }

    /** Writes a file of the site, such as {@code portholes/layout.html}. It takes effect at once. */
    public Simulation file(String name, String text) {
        return file(name, text.getBytes(UTF_8));
    }

    public Simulation file(String name, byte[] bytes) {
        site.write(name, bytes);
        if (wiring != null) {
            wiring.tidy();
        }
        return this;
    }

    /** What every back end answers for a path, whatever the query. */
    public Source<BackendCall> origin(String path) {
        return network.source(path);
    }

    /** What a porthole answers. Its table in the settings must say {@code scripted = true}, unless it is a {@link #cgiPorthole}. */
    public Source<PortholeCall> porthole(String key) {
        return portholes.source(key);
    }

    /** Adds a porthole in CGI mode: it runs once a page, may not include, and its HTML goes through the implicit pipe. */
    public Source<PortholeCall> cgiPorthole(String key) {
        file("portholes/" + key + ".cgi", "#!/bin/false\n");
        return porthole(key);
    }

    public Network network() {
        return network;
    }

    public Scheduler scheduler() {
        return scheduler;
    }

    /** A new visitor, with no cookies. */
    public Visitor visitor() {
        return new Visitor(this);
    }

    /** A GET by a new visitor. */
    public Reply get(String target, String... headers) {
        return visitor().get(target, headers);
    }

    /** The bodies of that many GETs by new visitors, one after the other. */
    public List<String> texts(int times, String target) {
        return IntStream.range(0, times).mapToObj(i -> get(target).text()).toList();
    }

    /** Lets time pass. */
    public void pass(Duration time) {
        scheduler.advance(time);
        wiring.tidy();
    }

    /** Runs {@code action} when that much time has passed. A script delays its answer with it. */
    public void after(Duration delay, Runnable action) {
        loops.get(0).after(delay, action);
    }

    /** Purges as {@code gangway purge} does. */
    public void purge(Purge purge) {
        store.purge(purge);
        scheduler.react();
    }

    /** Stops the bundle {@code pgi} or {@code backend}, as a swap does. */
    public void stopBundle(String name) {
        wiring.stop(name);
        scheduler.react();
    }

    public void startBundle(String name) {
        wiring.start(name);
        scheduler.react();
    }

    /** How a page is made for a visitor with these headers and preferons: its runs, each followed by those nested in it. */
    public List<Trace> trace(String target, List<String> headers, List<String> preferons) {
        Request request = request(target, headers, preferons);
        CompletableFuture<Trace.Page> page =
                request.loop().submit(() -> wiring.service(Router.class).trace(request));
        scheduler.settle();
        assertThat(page).as("the trace of %s", target).isCompleted();
        request.loop().execute(() -> {
            page.join().response().body().close();
            request.ended().complete(null);
        });
        scheduler.settle();
        return page.join().runs().stream().flatMap(Simulation::flatten).toList();
    }

    public List<Trace> trace(String target) {
        return trace(target, List.of(), List.of());
    }

    /** What {@code gangway check} would say of the site's settings and content. */
    public List<String> check() {
        Stream<Problem> checked = wiring.services(Checker.class)
                .flatMap(checker -> Stream.concat(
                        checker.checkSettings(site.settings()).stream(),
                        checker.checkContent(site.settings()).stream()));
        return Stream.concat(site.warnings().stream(), checked)
                .map(Problem::toString)
                .toList();
    }

    /** The sum of the metrics with this name, such as {@code backend.busy}, that have all these values among their labels. */
    public long metric(String name, String... labels) {
        List<Metric> found = wiring.services(StatusReporter.class)
                .flatMap(reporter -> reporter.report().metrics().stream())
                .filter(metric ->
                        metric.name().equals(name) && metric.labels().values().containsAll(List.of(labels)))
                .toList();
        assertThat(found).as("the metrics called %s", name).isNotEmpty();
        return found.stream().mapToLong(Metric::value).sum();
    }

    /** Says what share of the machine's processors is in use. At first it is none. */
    public void processorLoad(double share) {
        load = share;
    }

    /** Asks for a permit as the CGI runner does, since the simulation runs no programs. The visitor leaves when {@code ended} completes. */
    public CompletableFuture<Subscription> admit(
            Admission.Source source, String address, CompletableFuture<Void> ended) {
        Request request = new Request("/", Map.of("REMOTE_ADDR", address), Bytes.empty(), loops.get(0), ended);
        Admission admission = wiring.service(Admission.class);
        return admission
                .enter(source, request)
                .whenComplete((permit, failure) -> admission.answered(request, failure == null ? 200 : 503));
    }

    /** Returns the reasons for which health is degraded, or the empty string. */
    public String trouble() {
        return wiring.services(StatusReporter.class)
                .flatMap(reporter -> reporter.report().trouble().stream())
                .collect(Collectors.joining("; "));
    }

    /** Makes every later reading of a session fail. */
    public void breakStore() {
        store.breakDown();
    }

    /** How often a session has been asked for, which is what keeps it from going idle. */
    public int sessionLoads() {
        return store.loads();
    }

    /** How many sessions the store holds. */
    public int sessions() {
        return store.sessions();
    }

    /** The lines of the log, each starting with its level. */
    public List<String> log() {
        return List.copyOf(LogCapture.LINES);
    }

    /** Asserts that one line of the log has all these phrases. */
    public void assertLogged(String... phrases) {
        assertThat(log())
                .as("the log, in which one line should have %s", List.of(phrases))
                .anyMatch(line -> Stream.of(phrases).allMatch(line::contains));
    }

    /** A GET on the next loop in turn. */
    Request request(String target, List<String> headers, List<String> preferons) {
        return OwnRequest.asVisitor(
                OwnRequest.get(target, site.software(), loops.get(requests++ % loops.size())), headers, preferons);
    }

    void serve(Reply reply, Consumer<Response> onHead) {
        replies.add(reply);
        reply.start(wiring.service(Router.class), onHead);
        scheduler.react();
    }

    private static Stream<Trace> flatten(Trace run) {
        return Stream.concat(Stream.of(run), run.includes().stream().flatMap(Simulation::flatten));
    }

    @Override
    public void afterEach(ExtensionContext context) {
        close();
    }

    @Override
    public void close() {
        try {
            if (wiring != null) {
                replies.stream().filter(Reply::isWaiting).forEach(Reply::leave);
                // Runs outlive their visitors, but none outlives its timeout.
                pass(Duration.ofMinutes(10));
                wiring.stopAll();
                scheduler.settle();
            }
        } finally {
            site.delete();
        }
        if (!LogCapture.BUGS.isEmpty()) {
            throw new AssertionError("The daemon or a script has thrown an exception.", LogCapture.BUGS.get(0));
        }
        assertThat(MemoryBudget.HEAP.used() - memoryBefore)
                .as("the bytes that are still charged to the memory budget")
                .isZero();
    }
}
