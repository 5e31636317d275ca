package dev.gangway.gopher.model;

import dev.gangway.api.io.Futures;
import dev.gangway.api.web.Failure;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import org.jspecify.annotations.Nullable;

/** A request that will not be served. The error is for the visitor; the message is for the operator. */
public final class RefusedRequest extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final GopherError error;

    public RefusedRequest(GopherError error, String message) {
        this(error, message, null);
    }

    private RefusedRequest(GopherError error, String message, @Nullable Throwable bug) {
        super(message, bug, false, false);
        this.error = error;
    }

    /** For when the operator needs to know no more than the visitor. */
    public RefusedRequest(GopherError error) {
        this(error, String.join(": ", error.lines()));
    }

    /** The refusal that any failure amounts to. It has a cause only if the failure is a bug. */
    public static RefusedRequest from(Throwable failure) {
        Throwable cause = Futures.cause(failure);
        if (cause instanceof RefusedRequest refused) {
            return refused;
        } else if (Failure.isExpected(cause)) {
            Failure known = Failure.from(cause, 500);
            return new RefusedRequest(GopherError.of(known.status()), known.getMessage());
        } else if (cause instanceof NoSuchFileException gone) {
            return new RefusedRequest(GopherError.NOT_FOUND, gone.getFile() + " does not exist");
        } else if (cause instanceof AccessDeniedException closed) {
            return new RefusedRequest(
                    GopherError.DENIED, closed.getFile() + " cannot be read; let Gangway's user read it");
        }
        return new RefusedRequest(GopherError.INTERNAL, cause.toString(), cause instanceof IOException ? null : cause);
    }

    public GopherError error() {
        return error;
    }
}
