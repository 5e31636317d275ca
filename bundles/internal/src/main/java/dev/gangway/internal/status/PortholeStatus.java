package dev.gangway.internal.status;

import dev.gangway.api.text.Key;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/**
 * A porthole as it is now. The counts start again when it is replaced.
 *
 * @param source its file, or its class
 * @param mode a PGI mode, {@code template}, {@code portlet}, or {@code unknown} until it has negotiated
 * @param workers the processes that it has now
 * @param failing whether it has failed, and no run has succeeded since
 * @param errors its last few failures, the newest last
 * @param stderr the last few lines that it wrote there, the newest last
 */
public record PortholeStatus(
        Key key,
        String source,
        String mode,
        int workers,
        long runs,
        long failures,
        boolean failing,
        Load load,
        Duration totalTime,
        Duration longestTime,
        List<String> sales,
        List<Remark> errors,
        List<Remark> stderr) {

    /**
     * How it copes.
     *
     * @param waiting the runs that wait for a worker or a process now
     * @param shed the runs that were refused because they could not have had their turn in time
     * @param blocked the runs that its breaker refused
     * @param open whether its breaker is open for all inputs
     * @param openInputs for how many single inputs it is open
     */
    public record Load(int waiting, long shed, long blocked, boolean open, int openInputs) {
        public long refusals() {
            return shed + blocked;
        }

        /** The state of its breaker, for people. */
        public String breaker() {
            return open
                    ? "open"
                    : openInputs == 0 ? "closed" : "open for " + openInputs + (openInputs == 1 ? " input" : " inputs");
        }
    }

    /** Something said at some time. The text is a script's: escape it. */
    public record Remark(Instant time, String text) {}
}
