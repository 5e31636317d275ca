package dev.gangway.launcher.slots;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.site.Limits;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Who gets a slot, and who a place in the queue. No process is started. */
class ProcessSlotsTest {
    private Limits limits = Limits.DEFAULT;
    private final ProcessSlots slots = new ProcessSlots(() -> limits);

    private static Limits limits(int processes, int queue) {
        return new Limits(0, 0, 0, 0, 0, 0, 0, 0, processes, queue, 0, 0, 0, 0, 0);
    }

    /** The launches of one program. */
    private final class Visitors implements ProcessSlots.Launch {
        final Deque<ProcessSlots.Claim> running = new ArrayDeque<>();
        final List<ProcessSlots.Claim> all = new ArrayList<>();
        final String owner;
        final Path program;
        Optional<Integer> most = Optional.empty();
        int refused;

        Visitors(String owner, String program) {
            this.owner = owner;
            this.program = Path.of(program);
        }

        Visitors(String owner) {
            this(owner, owner);
        }

        Visitors ask(int times) {
            IntStream.range(0, times).forEach(i -> all.add(slots.claim(owner, most, program, this)));
            return this;
        }

        void finish(int times) {
            IntStream.range(0, times).forEach(i -> running.remove().release());
        }

        @Override
        public void admitted(ProcessSlots.Claim claim) {
            running.add(claim);
        }

        @Override
        public void refused() {
            refused++;
        }
    }

    @Test
    void oneRouteRunsOver200BesideIdleWorkersAndLeavesThemAlone() {
        IntStream.range(0, 8).forEach(porthole -> new Visitors("porthole " + porthole).ask(4));

        assertThat(new Visitors("crawled").ask(300).running).hasSize(208);
        assertThat(slots.isShort()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 5})
    void othersStartAtOnceBesideBusyRoutes(int busy) {
        IntStream.range(0, busy).forEach(route -> new Visitors("busy " + route).ask(3_000));

        assertThat(new Visitors("porthole").ask(4).running).hasSize(4);
        assertThat(new Visitors("route").ask(3).running).hasSize(3);
        assertThat(slots.isShort()).isFalse();
    }

    @Test
    void soDoesAnotherProgramOfTheBusyRoute() {
        new Visitors("route", "slow").ask(3_000);

        assertThat(new Visitors("route", "quick").ask(5).running).hasSize(5);
    }

    @Test
    void aRouteWithManyBusyProgramsCountsAsOne() {
        IntStream.range(0, 100).forEach(program -> new Visitors("route", "slow" + program).ask(30));

        assertThat(new Visitors("other").ask(4).running).hasSize(4);
    }

    @Test
    void busyRoutesComeToEqualShares() {
        Visitors first = new Visitors("first").ask(500);
        Visitors second = new Visitors("second").ask(500);

        first.finish(208);

        assertThat(List.of(first.running.size(), second.running.size())).containsExactly(104, 104);
    }

    @Test
    void theLongestLineLosesItsPlacesInAFullQueue() {
        Visitors crawler = new Visitors("crawled").ask(3_000);
        assertThat(crawler.refused).isEqualTo(3_000 - 208 - 1_024);

        Visitors others = new Visitors("other").ask(112);

        assertThat(others.refused).isZero();
        assertThat(crawler.refused).isEqualTo(3_000 - 208 - 1_024 + 100);
    }

    @Test
    void ownersTakeTurnsAtASingleSlot() {
        limits = limits(1, 100);
        Visitors crawler = new Visitors("crawled").ask(50);
        Visitors other = new Visitors("other").ask(1);

        crawler.finish(2);

        assertThat(other.running).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 8, 64, 256})
    void processesBoundsAnOwnerAndMayGiveItEverySlot(int most) {
        Visitors bounded = new Visitors("bounded");
        bounded.most = Optional.of(most);

        assertThat(bounded.ask(300).running).hasSize(most);
        assertThat(slots.isShort()).isFalse();
    }

    @Test
    void idleWorkersThatHoldMostSlotsAreAShortage() {
        IntStream.range(0, 55).forEach(porthole -> new Visitors("porthole " + porthole).ask(4));

        new Visitors("route").ask(100);

        assertThat(slots.isShort()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 5, 16, 256})
    void noMixOfEventsPassesALimitOrLosesALaunch(int processes) {
        limits = limits(processes, 20);
        Random random = new Random(processes);
        List<Visitors> crowd = IntStream.range(0, 12)
                .mapToObj(i -> new Visitors("owner" + i % 5, "p" + i))
                .toList();
        int accountedFor = 0;
        for (int step = 0; step < 3_000; step++) {
            Visitors some = crowd.get(random.nextInt(crowd.size())).ask(1 + random.nextInt(3));
            int finishing = Math.min(some.running.size(), random.nextInt(4));
            some.finish(finishing);
            accountedFor += finishing + (some.all.get(some.all.size() - 1).leaveQueue() ? 1 : 0);
            assertThat(crowd.stream().mapToInt(each -> each.running.size()).sum())
                    .isLessThanOrEqualTo(processes);
            assertThat(slots.uses().stream().mapToInt(ProcessSlots.Use::waiting).sum())
                    .isLessThanOrEqualTo(20);
        }
        while (crowd.stream().anyMatch(each -> !each.running.isEmpty())) {
            for (Visitors each : crowd) {
                accountedFor += each.running.size();
                each.finish(each.running.size());
            }
        }

        assertThat(slots.uses()).isEmpty();
        assertThat(accountedFor)
                .isEqualTo(crowd.stream()
                        .mapToInt(each -> each.all.size() - each.refused)
                        .sum());
    }
}
