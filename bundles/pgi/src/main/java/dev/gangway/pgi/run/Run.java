package dev.gangway.pgi.run;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Loop;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.pgi.load.RunMeter;
import dev.gangway.pgi.load.RunTimer;
import java.util.concurrent.CompletableFuture;

/**
 * One run of one porthole. All of it happens on {@code loop}.
 *
 * @param body the body of the request, whose length must be known
 * @param memory the account to charge for anything that is held until the run is over. If the budget cuts it, the run fails.
 * @param timer the timer that fails the run when its time is up
 * @param ticket the run's place among the runs of its porthole. It must be told of any queue in which the run waits.
 * @param over completes on the loop when the output has been read or is no longer wanted. Whatever still works for the run is then
 *     stopped.
 */
public record Run(
        RunEnvironment environment,
        Body body,
        TelegramHandler telegramHandler,
        PageScope page,
        Loop loop,
        MemoryAccount memory,
        RunTimer timer,
        RunMeter.Ticket ticket,
        CompletableFuture<Void> over) {
    public Run forPipe(RunEnvironment environment, Body input, RunMeter.Ticket ticket) {
        return new Run(environment, input, telegramHandler, page, loop, memory, timer, ticket, over);
    }
}
