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

    private final Kind kind;
    private final int status;

    /** What has gone wrong. Code decides by the kind, and the status is only what the visitor is told. */
    public enum Kind {
        /** A queue was full, or the work would have had its turn too late. */
        OVERLOADED(503),
        /** The source is overloaded, and other requests go first. The overload is logged, and each refusal is not. */
        NOT_ADMITTED(503),
        /** The source keeps timing out, so its circuit breaker has refused the call. */
        BREAKER_OPEN(503),
        /** Nobody wants the result any longer, usually because the visitor has gone. */
        ABANDONED(503),
        /** Gangway has taken the work out of its queue, in order to do it in another way. */
        WITHDRAWN(503),
        /** Something that Gangway needs is lacking for now, such as memory, a bundle or the store. */
        UNAVAILABLE(503),
        /** The source did not answer in time. */
        TIMED_OUT(504),
        /** The source could not be reached, or its answer cannot be used. */
        BAD_ANSWER(502),
        /** A guard has refused the visitor. */
        FORBIDDEN(403),
        /** A guard has refused a visitor who is not signed in, and who may be admitted after signing in. */
        NOT_SIGNED_IN(403),
        /** The status says all that there is to say, as it does for a 404. */
        OTHER(500);

        private final int status;

        Kind(int status) {
            this.status = status;
        }

        private static Kind of(int status) {
            return switch (status) {
                case 502 -> BAD_ANSWER;
                case 503 -> UNAVAILABLE;
                case 504 -> TIMED_OUT;
                default -> OTHER;
            };
        }
    }

    public Failure(Kind kind, String message) {
        this(kind, kind.status, message);
    }

    /** Makes a failure of the most general kind that has this status. */
    public Failure(int status, String message) {
        this(Kind.of(status), status, message);
    }

    private Failure(Kind kind, int status, String message) {
        super(message, null, false, false);
        this.kind = kind;
        this.status = status;
    }

    /** {@code thrown} if it is a failure, else a failure with {@code status} that describes it. */
    public static Failure from(Throwable thrown, int status) {
        Throwable cause = Futures.cause(thrown);
        if (cause instanceof MemoryShortage) {
            return new Failure(Kind.UNAVAILABLE, String.valueOf(cause.getMessage()));
        }
        return cause instanceof Failure failure ? failure : new Failure(status, cause.toString());
    }

    /** Whether {@code thrown} has a cause that its message explains, and so is no bug whose stack should be logged. */
    public static boolean isExpected(Throwable thrown) {
        Throwable cause = Futures.cause(thrown);
        return cause instanceof Failure || cause instanceof MemoryShortage;
    }

    /** Returns the same failure with {@code subject} and a colon before its message. */
    public Failure about(String subject) {
        return new Failure(kind, status, subject + ": " + getMessage());
    }

    public Kind kind() {
        return kind;
    }

    /** Whether Gangway itself declined or gave up the work, so that the failure says nothing about the source. */
    public boolean isRefusal() {
        return switch (kind) {
            case OVERLOADED, NOT_ADMITTED, BREAKER_OPEN, ABANDONED, WITHDRAWN, UNAVAILABLE -> true;
            case TIMED_OUT, BAD_ANSWER, FORBIDDEN, NOT_SIGNED_IN, OTHER -> false;
        };
    }

    /** Whether a guard has refused the visitor. That is what guards are for, so it is no fault of the site's. */
    public boolean isForbidden() {
        return kind == Kind.FORBIDDEN || kind == Kind.NOT_SIGNED_IN;
    }

    public int status() {
        return status;
    }

    @Override
    public String getMessage() {
        return requireNonNull(super.getMessage());
    }
}
