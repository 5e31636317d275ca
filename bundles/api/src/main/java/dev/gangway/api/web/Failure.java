package dev.gangway.api.web;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.io.Futures;
import dev.gangway.api.memory.MemoryShortage;

/**
 * A request that cannot be served, for a reason that is no bug of Gangway's. The status is for the visitor. The message
 * is for the operator, and names the thing, the cause and the remedy.
 */
public final class Failure extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final int status;

    public Failure(int status, String message) {
        super(message, null, false, false);
        this.status = status;
    }

    /** {@code thrown} if it is a failure, else a failure with {@code status} that describes it. */
    public static Failure from(Throwable thrown, int status) {
        Throwable cause = Futures.cause(thrown);
        if (cause instanceof MemoryShortage) {
            return new Failure(503, String.valueOf(cause.getMessage()));
        }
        return cause instanceof Failure failure ? failure : new Failure(status, cause.toString());
    }

    /** Whether {@code thrown} has a cause that its message explains, and so is no bug whose stack should be logged. */
    public static boolean isExpected(Throwable thrown) {
        Throwable cause = Futures.cause(thrown);
        return cause instanceof Failure || cause instanceof MemoryShortage;
    }

    public int status() {
        return status;
    }

    @Override
    public String getMessage() {
        return requireNonNull(super.getMessage());
    }
}
