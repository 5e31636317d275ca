package dev.gangway.pgi.load;

import dev.gangway.api.process.QueueObserver;
import dev.gangway.internal.process.RunTimes;
import java.time.Duration;
import java.util.function.LongSupplier;

/** Measures the runs of one porthole: how long they take, how many wait in a queue, and how many have been refused. Any thread may use it. */
public final class RunMeter {
    private static final long LEAST_ALLOWANCE = Duration.ofSeconds(1).toNanos();

    private final LongSupplier clock;
    private final RunTimes times = new RunTimes();
    private int waiting;
    private long refusals;

    /** Makes a meter. {@code clock} gives nanoseconds. */
    public RunMeter(LongSupplier clock) {
        this.clock = clock;
    }

    /** Returns a ticket that tracks one run. The caller must close it. */
    public Ticket open(RunTimer timer) {
        return new Ticket(timer);
    }

    /** Returns the nanoseconds that a run is given, however late it starts, before it is taken to hang. */
    public synchronized long allowance() {
        return times.isEmpty() ? Long.MAX_VALUE : Math.max(LEAST_ALLOWANCE, 2 * times.slowest());
    }

    public synchronized int waiting() {
        return waiting;
    }

    public synchronized long refusals() {
        return refusals;
    }

    /** Counts a run that was refused for overload. */
    public synchronized void countRefusal() {
        refusals++;
    }

    /** Tracks one run as it waits in queues and as it works, and tells the run's timer which of the two it is doing. */
    public final class Ticket implements QueueObserver {
        private final RunTimer timer;
        private long began;
        private boolean queued;
        private boolean closed;

        private Ticket(RunTimer timer) {
            this.timer = timer;
        }

        @Override
        public void enqueued() {
            timer.pause();
            synchronized (RunMeter.this) {
                if (!queued && !closed) {
                    queued = true;
                    waiting++;
                }
            }
        }

        @Override
        public void dequeued() {
            if (leaveQueue()) {
                begin();
                timer.resume(allowance());
            }
        }

        /**
         * Records that the run starts work now. Calling this again restarts the measurement, which keeps the start-up
         * time of a reusable worker out of the estimates.
         */
        public void begin() {
            synchronized (RunMeter.this) {
                began = clock.getAsLong();
            }
        }

        /** Ends the ticket. The run's time goes into the estimates only if it {@code succeeded}. Later calls do nothing. */
        public void close(boolean succeeded) {
            synchronized (RunMeter.this) {
                if (!leaveQueue() && succeeded && !closed) {
                    times.add(clock.getAsLong() - began);
                }
                closed = true;
            }
        }

        private boolean leaveQueue() {
            synchronized (RunMeter.this) {
                boolean was = queued;
                queued = false;
                waiting -= was ? 1 : 0;
                return was;
            }
        }
    }
}
