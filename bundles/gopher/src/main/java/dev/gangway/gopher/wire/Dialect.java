package dev.gangway.gopher.wire;

import dev.gangway.api.site.Settings;
import dev.gangway.gopher.serve.ClientConnection;
import java.util.concurrent.CompletableFuture;

/** Reads a listener's requests. */
@FunctionalInterface
public interface Dialect {
    /** The exchange that opens with {@code line}. It takes from the input what else belongs to the request's head. */
    CompletableFuture<DialectExchange> read(
            RequestLine line, InputBuffer input, ClientConnection client, Settings settings);
}
