package dev.gangway.pgi.load;

import dev.gangway.api.web.Failure;
import dev.gangway.internal.status.PortholeStatus;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Refuses calls to a porthole or back end that keeps timing out, until a trial call (a probe) is answered. Any thread
 * may use it.
 *
 * <p>A program may hang on a few inputs only, so each input that times out has a circuit of its own. The circuit for
 * all inputs opens only when several different inputs time out and no later call is answered. Even then, inputs that
 * were answered recently are let through, until one of those times out too. Any answer closes that circuit.
 */
public final class CircuitBreaker {
    private static final int TIMEOUTS_OF_ONE_INPUT = 3;
    private static final int INPUTS_THAT_TIME_OUT = 4;
    private static final int MOST_FAILING_INPUTS = 256;
    private static final int MOST_ANSWERED_INPUTS = 512;
    private static final long MEMORY = Duration.ofMinutes(5).toNanos();

    private final LongSupplier clock;
    private final Consumer<String> events;
    /** The circuit of each input that has timed out, ordered from the oldest timeout to the newest. */
    private final Map<Long, Circuit> failing = new LinkedHashMap<>();
    /**
     * A hash table of the inputs that were answered recently, with the time of each answer. A collision overwrites the
     * older input.
     */
    private final long[] answered = new long[MOST_ANSWERED_INPUTS];

    private final long[] answeredAt = new long[MOST_ANSWERED_INPUTS];
    private Circuit all = new Circuit(INPUTS_THAT_TIME_OUT);
    private boolean trustsAnswered = true;
    /** The start time of the newest call that has been answered. */
    private long lastAnswered;

    private long refusals;

    /** How a call ended. */
    public enum Outcome {
        /** The call ended in time, with success or with an error. */
        ANSWERED,
        TIMED_OUT,
        /** The call never started, so it shows nothing about the health of the callee. */
        NOT_TRIED;

        /** Returns the outcome of a call that ended with {@code thrown}, or with null if it succeeded. */
        public static Outcome of(@Nullable Throwable thrown) {
            if (thrown == null) {
                return ANSWERED;
            }
            Failure failure = Failure.from(thrown, 502);
            return failure.kind() == Failure.Kind.TIMED_OUT ? TIMED_OUT : failure.isRefusal() ? NOT_TRIED : ANSWERED;
        }
    }

    /**
     * A snapshot of the breaker: whether it is open for all inputs, for how many single inputs it is open, and how many
     * calls it has refused.
     */
    public record State(boolean open, int openInputs, long refusals) {
        /** Returns this state for the console, with the number of runs that wait and the number that were refused for overload. */
        public PortholeStatus.Load load(int waiting, long shed) {
            return new PortholeStatus.Load(waiting, shed, refusals, open, openInputs);
        }

        public boolean isAnyOpen() {
            return open || openInputs > 0;
        }
    }

    /**
     * Makes a breaker. {@code clock} gives nanoseconds, and {@code events} receives a log message whenever a circuit
     * opens or closes.
     */
    public CircuitBreaker(LongSupplier clock, Consumer<String> events) {
        this.clock = clock;
        this.events = events;
        this.lastAnswered = clock.getAsLong() - 1;
    }

    /**
     * Returns a permit for one call, which the caller must end. {@code input} is the value of an {@link InputHash}.
     *
     * @throws Failure if a circuit is open and this call may not be its probe
     */
    public Permit acquire(long input) {
        return acquire(input, true);
    }

    /**
     * Returns a permit as above. A call that is not {@code dispensable} ignores the circuit for all inputs, and is
     * refused only if its own input keeps timing out.
     */
    public synchronized Permit acquire(long input, boolean dispensable) {
        long now = clock.getAsLong();
        List<Circuit> open = openCircuits(input, now);
        if (!dispensable) {
            open.remove(all);
        }
        for (Circuit circuit : open) {
            if (!circuit.mayProbe(now)) {
                throw refuse(circuit);
            }
        }
        open.forEach(circuit -> circuit.setProbing(true));
        return new Permit(input, now, open);
    }

    /**
     * Tells whether a call with this input would be refused or be a probe. If so, callers should not wait to share
     * another call's result.
     */
    public synchronized boolean isOpenFor(long input) {
        return !openCircuits(input, clock.getAsLong()).isEmpty();
    }

    public synchronized State state() {
        forgetOld(clock.getAsLong());
        int inputs = (int) failing.values().stream().filter(Circuit::isOpen).count();
        return new State(all.isOpen(), inputs, refusals);
    }

    /** Closes every circuit. */
    public synchronized void reset() {
        failing.clear();
        closeAll();
    }

    private List<Circuit> openCircuits(long input, long now) {
        forgetOld(now);
        Circuit own = failing.isEmpty() ? null : failing.get(input);
        List<Circuit> open = new ArrayList<>(0);
        if (own != null && own.isOpen()) {
            open.add(own);
        }
        if (all.isOpen() && !(trustsAnswered && wasAnswered(input, now))) {
            open.add(all);
        }
        return open;
    }

    private Failure refuse(Circuit circuit) {
        refusals++;
        return new Failure(
                Failure.Kind.BREAKER_OPEN,
                "it keeps timing out" + (circuit == all ? "" : " on this input")
                        + ", so its breaker is open and calls are refused until a trial call is answered;"
                        + " find out what it is waiting for");
    }

    private void closeAll() {
        all = all.hasTimeouts() ? new Circuit(INPUTS_THAT_TIME_OUT) : all;
        trustsAnswered = true;
    }

    private void forgetOld(long now) {
        Iterator<Circuit> oldest = failing.values().iterator();
        while (oldest.hasNext()
                && (now - oldest.next().lastTimeout() >= MEMORY || failing.size() > MOST_FAILING_INPUTS)) {
            oldest.remove();
        }
        if (all.hasTimeouts() && now - all.lastTimeout() >= MEMORY) {
            closeAll();
        }
    }

    private boolean wasAnswered(long input, long now) {
        return answered[cell(input)] == input && now - answeredAt[cell(input)] < MEMORY;
    }

    private static int cell(long input) {
        return Math.floorMod(input, MOST_ANSWERED_INPUTS);
    }

    private void answer(Permit call, long now) {
        Circuit own = failing.isEmpty() ? null : failing.remove(call.input);
        if (all.isOpen() || (own != null && own.isOpen())) {
            events.accept("it answers again, and its breaker has closed" + (all.isOpen() ? "" : " for that input"));
        }
        closeAll();
        answered[cell(call.input)] = call.input;
        answeredAt[cell(call.input)] = now;
        lastAnswered = call.begun - lastAnswered > 0 ? call.begun : lastAnswered;
    }

    private void timeOut(Permit call, long now) {
        boolean answeredBefore = wasAnswered(call.input, now);
        if (answeredBefore && answeredAt[cell(call.input)] - call.begun > 0) {
            return;
        }
        Circuit known = failing.remove(call.input);
        Circuit own = known == null ? new Circuit(TIMEOUTS_OF_ONE_INPUT) : known;
        boolean newEvidence = known == null || lastAnswered - known.lastTimeout() > 0;
        failing.put(call.input, own);
        if (own.timedOut(now, call.probes.contains(own))) {
            own.restFirst();
            events.accept("it timed out " + TIMEOUTS_OF_ONE_INPUT
                    + " times in a row on one input, and its breaker has opened for that input");
        }
        if (call.begun - lastAnswered > 0 && (newEvidence || all.isOpen())) {
            trustsAnswered &= !answeredBefore;
            if (all.timedOut(now, call.probes.contains(all))) {
                events.accept(
                        "it timed out on " + INPUTS_THAT_TIME_OUT + " inputs in a row, and its breaker has opened");
            }
        }
    }

    /** The permission to make one call. */
    public final class Permit {
        private final long input;
        private final long begun;
        private final List<Circuit> probes;

        private Permit(long input, long begun, List<Circuit> probes) {
            this.input = input;
            this.begun = begun;
            this.probes = probes;
        }

        /** Reports how the call ended. This must be called exactly once. */
        public void end(Outcome outcome) {
            synchronized (CircuitBreaker.this) {
                probes.forEach(circuit -> circuit.setProbing(false));
                if (outcome == Outcome.ANSWERED) {
                    answer(this, clock.getAsLong());
                } else if (outcome == Outcome.TIMED_OUT) {
                    timeOut(this, clock.getAsLong());
                }
            }
        }
    }
}
