package dev.gangway.gopher.wire;

import dev.gangway.api.io.Body;
import dev.gangway.gopher.model.Refusal;
import dev.gangway.gopher.serve.Catalog;
import dev.gangway.gopher.serve.Inquiry;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** One request as a dialect has read it, and that dialect's way to answer. */
public interface Call {
    Inquiry inquiry();

    /** The reply, as it goes on the wire. */
    CompletableFuture<Body> answer(Catalog catalog);

    /** The error, as it goes on the wire. */
    Body refuse(Refusal refusal);

    /** The data that the client has announced. */
    Optional<DataBlock> block();

    /** About how much memory a reply that is streamed holds, beside the piece that is being sent. */
    default long bytesHeld() {
        return 0;
    }

    /** Once the reply is sent: whether another request may follow. */
    default boolean allowsAnother() {
        return false;
    }
}
