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
        RunEnvironment environment,
        Body body,
        TelegramHandler telegramHandler,
        PageScope page,
        Loop loop,
        CompletableFuture<Void> over) {
    public Run forPipe(RunEnvironment environment, Body input) {
        return new Run(environment, input, telegramHandler, page, loop, over);
    }
}
