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
 * Refuses the runs of one porthole that would get their turn too late to finish, so that its workers are spent only on
 * those that can. It holds no queue: it is told of whichever one its runs wait in. A run that need not wait is never refused.
 * Any thread may use it.
 */
public final class LoadShedder {
    private static final long LEAST_ALLOWANCE = Duration.ofSeconds(1).toNanos();

    private final LongSupplier clock;
    private final RunTimes times = new RunTimes();
    /** When each run at work began, the oldest first. */
    private final Map<Ticket, Long> running = new LinkedHashMap<>();

    private int waiting;
    /** Whether the last run to leave the queue had waited longer than a run takes: it is then more than a burst. */
    private boolean standingQueue;

    private long refusals;

    /** {@code clock} is in nanoseconds. */
    public LoadShedder(LongSupplier clock) {
        this.clock = clock;
    }

    /** A ticket for one run, which must be closed. */
    public Ticket open(RunTimer timer) {
        return new Ticket(timer);
    }

    /** How long a run is given, however late it starts, before it is taken to hang. */
    public synchronized long allowance() {
        return times.isEmpty() ? Long.MAX_VALUE : Math.max(LEAST_ALLOWANCE, 2 * times.slowest());
    }

    public synchronized int waiting() {
        return waiting;
    }

    public synchronized long refusals() {
        return refusals;
    }

    /** How long a run that joins the queue now will wait, if each takes {@code each}. */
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

    /** One run's place. */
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
                    // A burst gets the benefit of the doubt.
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

        /** Counts a refusal that the queue itself made. */
        public void queueWasFull() {
            synchronized (LoadShedder.this) {
                refusals++;
            }
        }

        /**
         * Counts the run as being at work from now. Calling it again leaves the time so far out of the estimates, as is right for
         * the start of a worker that later runs will use.
         */
        public void begin() {
            synchronized (LoadShedder.this) {
                if (!closed) {
                    running.remove(this);
                    running.put(this, clock.getAsLong());
                }
            }
        }

        /** An observer for a queue that one page has to itself. Waiting there stops the timer, and refuses nothing. */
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

        /** Ends it. Only a run that {@code succeeded} shows how long one takes. Later calls do nothing. */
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
