package dev.gangway.pgi.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.web.Failure;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.function.IntToLongFunction;
import org.junit.jupiter.api.Test;

/** Simulates four workers and a timeout of 10 s. Times are in milliseconds. */
class LoadShedderTest {
    private static final long MILLI = 1_000_000;
    private static final long TIMEOUT = 10_000;

    private final PriorityQueue<Event> events = new PriorityQueue<>(Comparator.comparingLong(Event::time));
    private final Deque<Job> queue = new ArrayDeque<>();
    private long now;
    private final LoadShedder shedder = new LoadShedder(() -> now * MILLI);
    private int free = 4;
    private int inTime;
    private int tooLate;
    private int refusedAtOnce;
    private int refusedLater;

    private record Event(long time, Runnable action) {}

    private record Job(LoadShedder.Ticket ticket, long deadline, long takes) {}

    private void simulate(int count, long apart, IntToLongFunction takes) {
        for (int i = 0; i < count; i++) {
            long time = takes.applyAsLong(i);
            events.add(new Event(now + i * apart, () -> arrive(time)));
        }
        for (Event next = events.poll(); next != null; next = events.poll()) {
            now = next.time();
            next.action().run();
        }
        assertThat(shedder.waiting()).isZero();
    }

    private void arrive(long takes) {
        RunTimer timer = new RunTimer(new NoLoop(), Duration.ofMillis(TIMEOUT), (now + TIMEOUT) * MILLI, () -> {});
        Job job = new Job(shedder.open(timer), now + TIMEOUT, takes);
        job.ticket().begin();
        if (free > 0) {
            work(job);
            return;
        }
        try {
            job.ticket().enqueued();
            queue.add(job);
        } catch (Failure refusal) {
            refusedAtOnce++;
        }
    }

    private void work(Job job) {
        free--;
        events.add(new Event(now + job.takes(), () -> finish(job)));
    }

    private void finish(Job job) {
        if (now <= job.deadline()) {
            inTime++;
        } else {
            tooLate++;
        }
        job.ticket().close(true);
        free++;
        while (free > 0 && !queue.isEmpty()) {
            Job next = queue.remove();
            try {
                next.ticket().dequeued();
                work(next);
            } catch (Failure refusal) {
                refusedLater++;
            }
        }
    }

    @Test
    void steadyOverloadKeepsEveryWorkerUsefulAndRefusesTheRestAtOnce() {
        simulate(1200, 250, i -> 3000);
        assertThat(inTime).isGreaterThanOrEqualTo(400);
        assertThat(List.of(tooLate, refusedLater)).containsOnly(0);
        assertThat(shedder.refusals()).isEqualTo(refusedAtOnce).isEqualTo(1200 - inTime);
    }

    @Test
    void soDoesOverloadWithTimesThatVary() {
        Random random = new Random(1);
        simulate(1200, 250, i -> 2000 + random.nextInt(2000));
        assertThat(inTime).isGreaterThan(390);
        assertThat(refusedLater).isLessThan(refusedAtOnce / 5);
    }

    @Test
    void oneSlowFirstRunGetsNothingRefused() {
        simulate(1, 0, i -> 6000);
        simulate(12, 0, i -> 20);
        assertThat(inTime).isEqualTo(13);
    }

    @Test
    void aQueueThatIsMerelyLongLosesNothing() {
        simulate(1, 0, i -> 50);
        simulate(700, 0, i -> 50);
        assertThat(inTime).isEqualTo(701);
    }

    @Test
    void slowInputsDoNotGetABurstOfQuickOnesRefused() {
        simulate(20, 5000, i -> i == 5 ? 10 : 8000);
        simulate(500, 0, i -> 10);
        assertThat(inTime).isEqualTo(520);
    }

    private static final class NoLoop implements Loop {
        @Override
        public boolean isCurrent() {
            return true;
        }

        @Override
        public void execute(Runnable task) {
            task.run();
        }

        @Override
        public Subscription after(Duration delay, Runnable task) {
            return () -> {};
        }
    }
}
