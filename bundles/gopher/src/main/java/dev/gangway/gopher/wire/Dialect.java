package dev.gangway.gopher.wire;

import dev.gangway.api.site.Settings;
import dev.gangway.gopher.serve.Caller;
import java.util.concurrent.CompletableFuture;

/** Reads a listener's requests. */
@FunctionalInterface
public interface Dialect {
    /** The call that opens with {@code line}. It takes from the inbox what else belongs to the request's head. */
    CompletableFuture<Call> read(Line line, Inbox inbox, Caller caller, Settings settings);
}
