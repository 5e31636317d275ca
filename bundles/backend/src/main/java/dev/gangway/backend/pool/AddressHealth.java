package dev.gangway.backend.pool;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * How one address has fared. It is well until its visitors' requests show a fault or its probe fails, and time alone never
 * makes it well again. Any thread may use it.
 */
public final class AddressHealth {
    /** How long an address that has failed gets no trial. */
    public static final Duration REST = Duration.ofSeconds(5);

    /** An address that has requests to answer, and has answered none for this long, may be hanging. */
    public static final Duration SILENCE = Duration.ofSeconds(1);

    /** How long it is remembered that the address has closed a kept connection early. */
    private static final Duration DISTRUST = Duration.ofMinutes(10);

    private final LongSupplier clock;
    private final LongAdder requests = new LongAdder();
    private final LongAdder failures = new LongAdder();
    private volatile @Nullable String fault;
    private volatile @Nullable String probeFault;
    private volatile long distrustedUntil;
    private long restsUntil;
    private long lastAnswer;
    private long silentSince;
    private int unanswered;
    private int errorsInARow;

    /** {@code clock} is in nanoseconds. */
    AddressHealth(LongSupplier clock) {
        this.clock = clock;
        this.distrustedUntil = clock.getAsLong();
        this.lastAnswer = distrustedUntil;
    }

    public void countRequest() {
        requests.increment();
    }

    public void countFailure() {
        failures.increment();
    }

    /** Notes that a try has begun, and returns the time. The caller must call {@link #endTry} once. */
    public synchronized long beginTry() {
        long now = clock.getAsLong();
        if (unanswered++ == 0) {
            silentSince = now;
        }
        return now;
    }

    public synchronized void endTry() {
        unanswered--;
    }

    /** Notes a response of any status. */
    public synchronized void noteAnswer() {
        lastAnswer = clock.getAsLong();
        silentSince = lastAnswer;
    }

    public synchronized boolean hasAnsweredSince(long time) {
        return lastAnswer - time > 0;
    }

    public synchronized boolean isSilent() {
        return unanswered > 0 && clock.getAsLong() - silentSince >= SILENCE.toNanos();
    }

    /** Notes an error that may be the request's fault as well as the address's, and returns how many have come in a row. */
    public synchronized int noteError() {
        return errorsInARow < Integer.MAX_VALUE ? ++errorsInARow : errorsInARow;
    }

    public synchronized int errorsInARow() {
        return errorsInARow;
    }

    public synchronized void forgetErrors() {
        errorsInARow = 0;
    }

    /** Begins a rest. {@code why} is a clause such as "it does not answer". Tells whether the address had no fault before. */
    public synchronized boolean fail(String why) {
        boolean first = fault == null;
        restsUntil = clock.getAsLong() + REST.toNanos();
        fault = why;
        return first;
    }

    /** Ends any rest. Tells whether the address had a fault. */
    public synchronized boolean recover() {
        boolean hadFault = fault != null;
        fault = null;
        return hadFault;
    }

    /**
     * Tells whether the caller is to try this address, whose rest has been over for {@code overdue}. If so, a new rest begins,
     * so that there is one trial at a time.
     */
    public synchronized boolean claimTrial(Duration overdue) {
        if (fault == null || probeFault != null || unanswered > 0) {
            return false;
        }
        long now = clock.getAsLong();
        boolean due = now - restsUntil >= overdue.toNanos();
        if (due) {
            restsUntil = now + REST.toNanos();
        }
        return due;
    }

    /** Notes why the probe has failed, or with null that it has passed. Tells whether that is a change between the two. */
    public synchronized boolean noteProbe(@Nullable String why) {
        boolean changed = (why == null) != (probeFault == null);
        probeFault = why;
        if (changed && why == null) {
            // The address has been away, so what visitors met before says nothing of it now.
            fault = null;
            errorsInARow = 0;
        }
        return changed;
    }

    public boolean failsItsProbe() {
        return probeFault != null;
    }

    public boolean isWell() {
        return fault == null && probeFault == null;
    }

    /** Returns why the address is not well, as a clause. */
    public Optional<String> fault() {
        return Optional.ofNullable(probeFault).or(() -> Optional.ofNullable(fault));
    }

    /** Whether the address is known to be failing now. An old fault that no request has tested since does not count. */
    public synchronized boolean hasJustFailed() {
        return probeFault != null || (fault != null && (clock.getAsLong() - restsUntil < 0 || isSilent()));
    }

    void noteEarlyClose() {
        distrustedUntil = clock.getAsLong() + DISTRUST.toNanos();
    }

    boolean closesEarly() {
        return clock.getAsLong() - distrustedUntil < 0;
    }

    public long requests() {
        return requests.sum();
    }

    public long failures() {
        return failures.sum();
    }
}
