package dev.gangway.pgi.run;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Loop;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.pgi.load.LoadShedder;
import dev.gangway.pgi.load.RunTimer;
import java.util.concurrent.CompletableFuture;

/**
 * One run of one porthole. All of it happens on {@code loop}.
 *
 * @param body of a known length
 * @param memory what to charge for anything that is held until the run is over. If it is cut, the run fails.
 * @param timer says when its time is up
 * @param ticket its place among the runs of its porthole, which is to be told of any queue that it waits in
 * @param over completed on the loop when the output has been read or is no longer wanted. Whatever is still at work on
 *     it is then stopped.
 */
public record Run(
        RunEnvironment environment,
        Body body,
        TelegramHandler telegramHandler,
        PageScope page,
        Loop loop,
        MemoryAccount memory,
        RunTimer timer,
        LoadShedder.Ticket ticket,
        CompletableFuture<Void> over) {
    public Run forPipe(RunEnvironment environment, Body input, LoadShedder.Ticket ticket) {
        return new Run(environment, input, telegramHandler, page, loop, memory, timer, ticket, over);
    }
}
