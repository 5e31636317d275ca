package dev.gangway.pgi.load;

import dev.gangway.api.process.QueueObserver;
import dev.gangway.api.text.Units;
import dev.gangway.api.web.Failure;
import java.time.Duration;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongSupplier;

/**
 * Refuses the runs of one porthole that would start too late to finish within their timeout, so that its workers are
 * kept for runs that can.
 *
 * <p>The shedder has no queue of its own. It observes whichever queue its runs wait in, and never refuses a run that
 * need not wait. Any thread may use it.
 */
public final class LoadShedder {
    private static final long LEAST_ALLOWANCE = Duration.ofSeconds(1).toNanos();

    private final LongSupplier clock;
    private final RunTimes times = new RunTimes();
    /** The start time of each run that is in progress, oldest first. */
    private final Map<Ticket, Long> running = new LinkedHashMap<>();

    private int waiting;
    /**
     * True if the last run to leave the queue had waited longer than an average run takes. That indicates lasting
     * overload, and not a short spike.
     */
    private boolean standingQueue;

    private long refusals;

    /** Makes a shedder. {@code clock} gives nanoseconds. */
    public LoadShedder(LongSupplier clock) {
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

    /** Estimates how long a run that joins the queue now will wait, if every run takes {@code each} nanoseconds. */
    private long expectedWait(long each, long now) {
        Iterator<Long> starts = running.values().iterator();
        for (int ahead = waiting % running.size(); ahead > 0; ahead--) {
            starts.next();
        }
        return Math.max(0, starts.next() + each - now) + each * (waiting / running.size());
    }

    private Failure refuse(String cause) {
        refusals++;
        return new Failure(
                Failure.Kind.OVERLOADED,
                "it is overloaded: " + cause + ", and a run takes about " + Units.time(Duration.ofNanos(times.mean()))
                        + "; raise its workers or processes, or make it faster");
    }

    /** Tracks one run as it waits in queues and as it works. */
    public final class Ticket implements QueueObserver {
        private final RunTimer timer;
        private boolean queued;
        private long queuedAt;
        private boolean closed;

        private Ticket(RunTimer timer) {
            this.timer = timer;
        }

        @Override
        public void enqueued() {
            timer.pause();
            synchronized (LoadShedder.this) {
                if (running.remove(this) == null) {
                    return;
                }
                long now = clock.getAsLong();
                if (!running.isEmpty() && times.isTelling()) {
                    // During a short spike the estimate uses the fastest run time, so that no run is refused
                    // needlessly.
                    long each = standingQueue && waiting > 0 ? times.mean() : times.fastest();
                    if (expectedWait(each, now) + times.needed() > timer.deadline() - now) {
                        throw refuse("with " + waiting + " waiting, it could not answer within its timeout");
                    }
                }
                standingQueue &= waiting > 0;
                queued = true;
                queuedAt = now;
                waiting++;
            }
        }

        @Override
        public void dequeued() {
            long allowance;
            synchronized (LoadShedder.this) {
                if (!leaveQueue()) {
                    return;
                }
                long now = clock.getAsLong();
                standingQueue = now - queuedAt > times.mean();
                if (timer.deadline() - now < times.needed()) {
                    throw refuse("too little of its timeout was left when its turn came");
                }
                running.put(this, now);
                allowance = allowance();
            }
            timer.resume(allowance);
        }

        /** Counts a run that was refused by a full queue, and not by the shedder. */
        public void queueWasFull() {
            synchronized (LoadShedder.this) {
                refusals++;
            }
        }

        /**
         * Records that the run starts work now. Calling this again restarts the measurement, which keeps the start-up
         * time of a reusable worker out of the estimates.
         */
        public void begin() {
            synchronized (LoadShedder.this) {
                if (!closed) {
                    running.remove(this);
                    running.put(this, clock.getAsLong());
                }
            }
        }

        /**
         * Returns an observer for a queue that holds the runs of one page only. Waiting in it pauses the timer, but
         * never causes a refusal.
         */
        public QueueObserver withinPage() {
            return new QueueObserver() {
                @Override
                public void enqueued() {
                    timer.pause();
                }

                @Override
                public void dequeued() {
                    timer.resume(allowance());
                }
            };
        }

        /**
         * Ends the ticket. The run's time goes into the estimates only if it {@code succeeded}. Later calls do nothing.
         */
        public void close(boolean succeeded) {
            synchronized (LoadShedder.this) {
                closed = true;
                leaveQueue();
                Long began = running.remove(this);
                if (began != null && succeeded) {
                    times.add(clock.getAsLong() - began);
                }
            }
        }

        private boolean leaveQueue() {
            boolean was = queued;
            queued = false;
            waiting -= was ? 1 : 0;
            return was;
        }
    }
}
