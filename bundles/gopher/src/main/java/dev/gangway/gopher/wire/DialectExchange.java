package dev.gangway.gopher.wire;

import dev.gangway.api.io.Body;
import dev.gangway.gopher.model.GopherError;
import dev.gangway.gopher.serve.ContentResolver;
import dev.gangway.gopher.serve.GopherRequest;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** One request as a dialect has read it, and that dialect's way to answer. */
public interface DialectExchange {
    GopherRequest request();

    /** The reply, as it goes on the wire. */
    CompletableFuture<Body> answer(ContentResolver resolver);

    /** The error, as it goes on the wire. */
    Body refuse(GopherError error);

    /** The data that the client has announced. */
    Optional<DataBlock> block();

    /** Once the reply is sent: whether another request may follow. */
    default boolean allowsAnother() {
        return false;
    }
}
