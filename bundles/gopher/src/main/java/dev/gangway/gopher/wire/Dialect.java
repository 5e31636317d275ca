package dev.gangway.gopher.wire;

import dev.gangway.api.site.Settings;
import dev.gangway.gopher.serve.ClientConnection;
import java.util.concurrent.CompletableFuture;

/** Reads a listener's requests. */
@FunctionalInterface
public interface Dialect {
    /** The call that opens with {@code line}. It takes from the inbox what else belongs to the request's head. */
    CompletableFuture<DialectExchange> read(
            RequestLine line, InputBuffer inbox, ClientConnection caller, Settings settings);
}
