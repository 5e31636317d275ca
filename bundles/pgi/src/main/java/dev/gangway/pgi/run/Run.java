package dev.gangway.pgi.run;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Loop;
import java.util.concurrent.CompletableFuture;

/**
 * One run of one porthole. All of it happens on {@code loop}.
 *
 * @param body of a known length
 * @param over completed on the loop when the output has been read or is no longer wanted. Whatever is still at work on
 *     it is then stopped.
 */
public record Run(
        Brief brief, Body body, Telegraph telegraph, PageScope page, Loop loop, CompletableFuture<Void> over) {
    public Run forPipe(Brief brief, Body input) {
        return new Run(brief, input, telegraph, page, loop, over);
    }
}
