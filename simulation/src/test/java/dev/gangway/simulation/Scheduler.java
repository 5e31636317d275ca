package dev.gangway.simulation;

import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Queue;
import java.util.Random;
import java.util.TreeSet;

/**
 * A virtual clock and the event loops that run on it, all driven from the test's thread. Time passes only when a test says so.
 *
 * <p>Each reading of the clock adds a nanosecond, because the cache tells by their times whether a purge came before a run.
 */
public final class Scheduler {
    /** More tasks than any scenario needs at one instant. Reaching it means that some task keeps scheduling itself. */
    private static final int MOST_TASKS = 1_000_000;

    private final List<VirtualLoop> loops = new ArrayList<>();
    private final NavigableSet<Timer> timers =
            new TreeSet<>(Comparator.comparingLong(Timer::due).thenComparingLong(Timer::order));
    private Optional<Random> shuffle = Optional.empty();
    private VirtualLoop current;
    private long now;
    private long timersSet;
    private int turn;

    private record Timer(long due, long order, Loop loop, Runnable task) {}

    Loop newLoop() {
        VirtualLoop loop = new VirtualLoop();
        loops.add(loop);
        return loop;
    }

    long nanoTime() {
        return ++now;
    }

    /** The virtual time since the start. Asking does not move the clock. */
    public Duration elapsed() {
        return Duration.ofNanos(now);
    }

    /** From now on the loops take turns at random, and an action of the test may leave some of its tasks for later. */
    public void shuffle(Random random) {
        shuffle = Optional.of(random);
    }

    /** Lets the loops react to an action of the test. Inside a task it does nothing, since the loops are running already. */
    void react() {
        if (current == null) {
            shuffle.filter(Random::nextBoolean).ifPresentOrElse(random -> run(random.nextInt(8)), this::settle);
        }
    }

    /** Runs tasks until no loop has one. */
    public void settle() {
        if (!run(MOST_TASKS)) {
            throw new AssertionError("The loops are still busy after " + MOST_TASKS + " tasks.");
        }
    }

    /** Moves the clock on, and runs each timer that becomes due at its own time. */
    void advance(Duration time) {
        settle();
        // The microsecond covers the readings of the clock that a timer makes when it sets itself again.
        long end = now + time.toNanos() + 1_000;
        while (!timers.isEmpty() && timers.first().due() <= end) {
            Timer timer = timers.pollFirst();
            now = Math.max(now, timer.due());
            timer.loop().execute(timer.task());
            settle();
        }
        now = Math.max(now, end);
    }

    /** Runs at most {@code limit} tasks, and tells whether that was all of them. */
    private boolean run(int limit) {
        for (int done = 0; done < limit; done++) {
            List<VirtualLoop> busy =
                    loops.stream().filter(loop -> !loop.tasks.isEmpty()).toList();
            if (busy.isEmpty()) {
                return true;
            }
            current =
                    busy.get(shuffle.map(random -> random.nextInt(busy.size())).orElse(turn++ % busy.size()));
            try {
                current.tasks.remove().run();
            } finally {
                current = null;
            }
        }
        return false;
    }

    private final class VirtualLoop implements Loop {
        private final Queue<Runnable> tasks = new ArrayDeque<>();

        @Override
        public void execute(Runnable task) {
            tasks.add(task);
        }

        @Override
        public boolean isCurrent() {
            return current == this;
        }

        @Override
        public long nanoTime() {
            return Scheduler.this.nanoTime();
        }

        @Override
        public Subscription after(Duration delay, Runnable task) {
            Timer timer = new Timer(now + delay.toNanos(), timersSet++, this, task);
            timers.add(timer);
            return () -> timers.remove(timer);
        }
    }
}
