package dev.gangway.core.admission;

/** Tells what share of the daemon's processors has lately been in use. */
@FunctionalInterface
public interface ProcessorLoad {
    /** Returns a share from 0 to 1, without waiting. Any thread may ask. */
    double share();

    /** Tells whether more programs at once would get no more done. */
    default boolean isFull() {
        return share() >= 0.85;
    }
}
