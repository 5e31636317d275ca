package dev.gangway.bridge;

import dev.gangway.api.web.Response;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Where one response goes, in the framing of one protocol. It is used on its connection's loop. */
public interface ResponseWriter {
    /** Takes the status, the headers and the body's length. They are sent with the first {@link #send}. */
    void open(Response response);

    /**
     * Sends these pieces of the body without delay, and after the {@code last} readies the connection for what follows.
     * The future completes on the loop, and fails if the connection ends first.
     */
    CompletableFuture<Void> send(List<ByteBuffer> pieces, boolean last);

    /** Ends the connection so that the peer can tell that the response is not whole. */
    void cut();
}
