package dev.gangway.simulation.admission;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.BackendCall;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Visitor;
import dev.gangway.simulation.admission.Machine.Job;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The admission step under a flood of crawlers, each from a new address, and under loads that only look like one. */
class FloodTest {
    private static final double PAGE = 0.3;

    @RegisterExtension
    final Simulation site = new Simulation()
            .file("portholes/layout.html", "[<pgi-include pgi-name=r-main>busy</pgi-include>]")
            .start(
                    """
            backend.app = { http = "127.0.0.1:1" }
            route = [{ path = "/", backend = "app" }, { path = "/page", page = "layout", names.r-main = "costly" }]
            porthole.costly = { scripted = true, workers = 2 }
            """);

    private final Random random = new Random(Long.getLong("flood.seed", 1));
    private int addresses;

    @BeforeEach
    void offerACheapPage() {
        site.origin("/robots.txt").answers("", "Cache-Control: max-age=600");
    }

    private String newAddress() {
        addresses++;
        return "10.%d.%d.%d".formatted(addresses >> 16, (addresses >> 8) & 255, addresses & 255);
    }

    /** Calls {@code ask} at random times, {@code rate} times a second on average, between two times. */
    private void arrive(Machine machine, double from, double to, double rate, Runnable ask) {
        for (double time = from; time < to; time += random.nextExponential() / rate) {
            machine.after(time, ask);
        }
    }

    private static List<Job> askedBetween(double from, double to, List<Job> jobs) {
        return jobs.stream().filter(job -> job.asked >= from && job.asked < to).toList();
    }

    @ParameterizedTest
    @CsvSource({
        "true, 1, false",
        "true, 2, false",
        "true, 16, false",
        "true, 2, true",
        "false, 2, false",
        "false, 16, false",
        "false, 8, true"
    })
    void threeTimesTheCapacityLeavesMostOfItServedAndARegularUnharmed(boolean local, int processors, boolean mixed) {
        Machine machine = new Machine(site, local, processors);
        double capacity = processors / PAGE;
        DoubleSupplier cost = mixed ? () -> PAGE * random.nextExponential() : () -> PAGE;
        List<Job> regular = machine.browse("192.0.2.1", PAGE, 1);
        arrive(machine, 10, 60, 3 * capacity, () -> machine.ask(newAddress(), cost.getAsDouble(), 0));
        arrive(machine, 70, 80, capacity / 4, () -> machine.ask(newAddress(), PAGE, 0));

        site.pass(ofSeconds(50));
        assertThat(site.metric("admission.refusals")).isPositive();
        site.assertLogged("route / is overloaded");
        site.pass(ofSeconds(20));
        site.assertLogged("route / is no longer overloaded");
        site.pass(ofSeconds(20));

        List<Job> flood = askedBetween(20, 60, machine.jobs);
        long served = flood.stream().filter(job -> job.served).count();
        assertThat(served / 40.0).as("pages served in a second").isGreaterThan(0.8 * capacity);
        assertThat(askedBetween(20, 60, regular)).isNotEmpty().allMatch(job -> job.served && job.took < 3 * PAGE + 1);
        assertThat(flood.stream()
                        .filter(job -> job.refused)
                        .mapToDouble(job -> job.took)
                        .sorted()
                        .skip(flood.size() / 2)
                        .findFirst()
                        .orElseThrow())
                .as("how long most refusals take")
                .isLessThan(0.01);
        assertThat(askedBetween(70, 80, machine.jobs)).allMatch(job -> job.served);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void programsThatOnlyWaitAreNotHeldBack(boolean local) {
        Machine machine = new Machine(site, local, 2);
        machine.browse("192.0.2.1", 0.01, 0.2);
        for (int burst = 1; burst <= 3; burst++) {
            machine.after(burst * 5, () -> IntStream.range(0, 200).forEach(i -> machine.ask(newAddress(), 0, 1)));
        }
        site.pass(ofSeconds(30));
        assertThat(askedBetween(0, 25, machine.jobs)).allMatch(job -> job.served && job.took < 1.1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aSteadyStreamOfSlowRequestsIsNeverRefused(boolean local) {
        Machine machine = new Machine(site, local, 2);
        machine.browse("192.0.2.1", 0.01, 0.2);
        arrive(machine, 5, 40, 100, () -> machine.ask(newAddress(), 0, 0.5 + random.nextDouble()));
        site.pass(ofSeconds(55));
        assertThat(askedBetween(0, 40, machine.jobs)).allMatch(job -> job.served);
        assertThat(askedBetween(20, 40, machine.jobs)).allMatch(job -> job.took < 1.6);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void longClonesBesideQuickPagesAreNoOverload(boolean local) {
        Machine machine = new Machine(site, local, 2);
        arrive(machine, 0, 60, 1, () -> machine.ask(newAddress(), 0.5, 10 + 20 * random.nextDouble()));
        List<Job> pages = new ArrayList<>();
        arrive(machine, 0, 60, 20, () -> pages.add(machine.ask(newAddress(), 0.02, 0)));
        site.pass(ofSeconds(95));
        assertThat(machine.jobs).allMatch(job -> job.served);
        assertThat(pages).allMatch(job -> job.took < 0.5);
    }

    @Test
    void oneWhoWasRefusedGoesBeforeTheNewAndOneWhoUsesMuchGoesLast() {
        Machine machine = new Machine(site, true, 2);
        IntStream.range(0, 8).forEach(i -> machine.browse("192.0.2.9", PAGE, 0.05));
        arrive(machine, 5, 50, 20, () -> machine.ask(newAddress(), PAGE, 0));
        List<Job> retries = new ArrayList<>();
        arrive(machine, 25, 40, 1, () -> {
            String address = newAddress();
            Job first = machine.ask(address, PAGE, 0);
            machine.after(3, () -> {
                if (first.refused) {
                    retries.add(machine.ask(address, PAGE, 0));
                }
            });
        });
        site.pass(ofSeconds(60));
        assertThat(retries).isNotEmpty().allMatch(job -> job.served && job.took < 2.5);
    }

    @ParameterizedTest
    @ValueSource(strings = {"fetch a cheap page first", "retry", "use their addresses again"})
    void crawlersThatHaveBeenSeenDoNotStarveARegular(String habit) {
        Machine machine = new Machine(site, true, 2);
        List<Job> regular = machine.browse("192.0.2.1", PAGE, 1);
        List<String> pool = Stream.generate(this::newAddress).limit(200).toList();
        arrive(machine, 10, 70, 20, () -> {
            switch (habit) {
                case "retry" -> askUntilServed(machine, newAddress(), 5);
                case "use their addresses again" -> machine.ask(pool.get(random.nextInt(pool.size())), PAGE, 0);
                default -> askAfterACheapPage(machine);
            }
        });
        site.pass(ofSeconds(85));
        assertThat(askedBetween(20, 70, regular)).isNotEmpty().allMatch(job -> job.served && job.took < 3 * PAGE + 1);
    }

    private void askAfterACheapPage(Machine machine) {
        String address = newAddress();
        site.visitor().with("REMOTE_ADDR", address).get("/robots.txt");
        machine.after(0.1, () -> machine.ask(address, PAGE, 0));
    }

    /** Asks again 3 s after each refusal, as the page for a browser does, and returns the list to which the requests are added. */
    private List<Job> askUntilServed(Machine machine, String address, int tries) {
        List<Job> own = new ArrayList<>();
        askUntilServed(machine, address, tries, own);
        return own;
    }

    private void askUntilServed(Machine machine, String address, int tries, List<Job> own) {
        Job job = machine.ask(address, PAGE, 0);
        own.add(job);
        job.over.thenRun(() -> {
            if (job.refused && tries > 1) {
                machine.after(3, () -> askUntilServed(machine, address, tries - 1, own));
            }
        });
    }

    @Test
    void aNewcomerWhoTriesAgainGetsPastCrawlersThatFetchACheapPageFirst() {
        Machine machine = new Machine(site, true, 2);
        arrive(machine, 0, 50, 20, () -> askAfterACheapPage(machine));
        List<List<Job>> newcomers = new ArrayList<>();
        arrive(machine, 20, 35, 1, () -> newcomers.add(askUntilServed(machine, newAddress(), 2)));
        site.pass(ofSeconds(60));
        assertThat(newcomers).isNotEmpty().allMatch(tries -> tries.get(tries.size() - 1).served);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void longPollsBesideQuickPagesAreNoOverload(boolean oftenAnswered) {
        Machine machine = new Machine(site, false, 2);
        DoubleSupplier wait = () -> oftenAnswered ? Math.min(25, 10 * random.nextExponential()) : 25;
        arrive(machine, 0, 25, 2, () -> poll(machine, newAddress(), wait));
        List<Job> pages = new ArrayList<>();
        arrive(machine, 0, 90, 1, () -> pages.add(machine.ask(newAddress(), 0.02, 0)));
        site.pass(ofSeconds(95));
        assertThat(pages).allMatch(job -> job.served && job.took < 0.5);
    }

    private void poll(Machine machine, String address, DoubleSupplier wait) {
        if (machine.now() < 90) {
            machine.ask(address, 0, wait.getAsDouble())
                    .over
                    .thenRun(() -> machine.after(0.1, () -> poll(machine, address, wait)));
        }
    }

    @Test
    void aRegularGoesBeforeTheCrawlersOfAPorthole() {
        site.porthole("costly").does(run -> site.after(Duration.ofMillis(300), () -> run.answer("page")));
        Visitor regular = site.visitor().with("REMOTE_ADDR", "192.0.2.1");
        regular.get("/page");
        site.pass(ofSeconds(1));
        List<Reply> crawled = new ArrayList<>();
        for (int tick = 0; tick < 400; tick++) {
            site.after(
                    Duration.ofMillis(50L * tick),
                    () -> crawled.add(site.visitor()
                            .with("REMOTE_ADDR", newAddress())
                            .get("/page?" + crawled.size(), "Accept: text/html")));
        }
        site.pass(ofSeconds(15));
        Reply own = regular.get("/page");
        site.pass(Duration.ofMillis(1900));
        assertThat(own.ok()).isEqualTo("[page]");
        site.pass(ofSeconds(15));

        List<Reply> late = crawled.subList(300, 400);
        assertThat(late).filteredOn(reply -> reply.status() == 200).hasSizeGreaterThan(26);
        assertThat(late)
                .filteredOn(reply -> reply.status() != 200)
                .isNotEmpty()
                .allMatch(reply -> reply.statusAndText().equals("503 [busy]")
                        && reply.header("Refresh").equals("3"));
    }

    /** A run for the cache is given nothing of its visitor, and must still be ranked as that visitor. */
    @Test
    void aRegularGoesFirstAtABackEndWhoseProductsAreCached() {
        site.edit(
                """
                backend.app = { http = "127.0.0.1:1" }
                route = [{ path = "/", page = "wiki" }]
                porthole.wiki = { backend = "app", sales = "g-view; vary=kv(v); last-checked=1h" }
                """);
        Deque<BackendCall> calls = new ArrayDeque<>();
        site.origin("/").does(calls::add);
        Visitor regular = site.visitor().with("REMOTE_ADDR", "192.0.2.1");
        regular.get("/?v=first");
        calls.remove().answer("page");
        Reply own = null;
        for (int tick = 0; tick < 320; tick++) {
            site.visitor().with("REMOTE_ADDR", newAddress()).get("/?v=" + tick);
            if (tick == 300) {
                own = regular.get("/?v=second");
            }
            if (tick % 3 == 0) {
                Optional.ofNullable(calls.poll()).ifPresent(call -> call.answer("page"));
            }
            site.pass(Duration.ofMillis(100));
        }
        assertThat(own.ok()).isEqualTo("page");
    }

    @Test
    void aBrowserIsGivenAPageThatTriesAgainAndTheCacheStillAnswers() {
        site.origin("/cached").answers("kept", "Cache-Control: max-age=600");
        site.origin("/stale").answers("old", "Cache-Control: max-age=1, stale-if-error=600");
        site.get("/cached");
        site.get("/stale");
        // The application has one thread, and so answers three requests a second however many it is given.
        Deque<BackendCall> calls = new ArrayDeque<>();
        site.origin("/costly").does(calls::add);
        for (int tick = 0; tick < 300; tick++) {
            site.visitor().with("REMOTE_ADDR", newAddress()).get("/costly?" + tick);
            if (tick % 3 == 0) {
                Optional.ofNullable(calls.poll()).ifPresent(call -> call.answer("page"));
            }
            site.pass(Duration.ofMillis(100));
        }
        IntStream.range(0, 3)
                .forEach(i -> site.visitor().with("REMOTE_ADDR", newAddress()).get("/costly?more" + i));
        Function<String, Reply> stranger =
                path -> site.visitor().with("REMOTE_ADDR", newAddress()).get(path, "Accept: text/html");

        Reply refused = stranger.apply("/costly?last");
        assertThat(refused.statusAndText()).startsWith("503").contains("http-equiv=\"refresh\"");
        assertThat(refused.header("Retry-After")).isEqualTo("3");
        assertThat(site.visitor()
                        .with("REMOTE_ADDR", newAddress())
                        .post("/costly", "a=1", "Accept: text/html")
                        .headers("Refresh"))
                .isEmpty();
        assertThat(stranger.apply("/cached").ok()).isEqualTo("kept");
        assertThat(stranger.apply("/stale").ok()).isEqualTo("old");
        assertThat(site.log()).filteredOn(line -> line.contains("/costly")).isEmpty();
    }
}
