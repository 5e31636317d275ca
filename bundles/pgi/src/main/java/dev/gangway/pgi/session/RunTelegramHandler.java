package dev.gangway.pgi.session;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Futures;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Failure;
import dev.gangway.pgi.run.TelegramHandler;
import dev.gangway.pgi.wire.Block;
import dev.gangway.pgi.wire.SyntaxError;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Answers the telegram requests of one run, and remembers whether there were any. */
public final class RunTelegramHandler implements TelegramHandler {
    private static final Key VALUE = new Key("pgi-telegram-get-value");

    private final Optional<Telegrams> telegrams;
    private final Nest nest;
    private final Consumer<String> complaints;
    private boolean used;

    /** A run with no {@code telegrams} belongs to no visitor, and is refused everything. */
    public RunTelegramHandler(Optional<Telegrams> telegrams, Nest nest, Consumer<String> complaints) {
        this.telegrams = telegrams;
        this.nest = nest;
        this.complaints = complaints;
    }

    public boolean wasUsed() {
        return used;
    }

    @Override
    public CompletableFuture<List<Block.Line>> answer(Key porthole, Block.Line line) {
        used = true;
        if (line.wasDiscarded()) {
            return completedFuture(
                    refuse(
                            line,
                            "a telegram was refused: it is too large for a block of requests; store less, or raise limits.session-size"));
        }
        try {
            TelegramRequest request = TelegramRequest.parse(line);
            return Futures.attempt(() -> carryOut(request, porthole, line))
                    .exceptionally(failure -> refuse(
                            line,
                            "the telegram " + request.name() + " was refused: "
                                    + Failure.from(failure, 503).getMessage()));
        } catch (SyntaxError e) {
            return completedFuture(refuse(line, "bad telegram at " + e.getMessage()));
        }
    }

    private CompletableFuture<List<Block.Line>> carryOut(TelegramRequest request, Key porthole, Block.Line line) {
        Telegrams reach = telegrams.orElseThrow(
                () -> new Failure(409, "this run renews a stale product in the background, so it has no visitor"));
        if (request.verb() != TelegramRequest.Verb.GET) {
            return reach.put(request, porthole, nest)
                    .thenApply(found -> List.of(TelegramHandler.status(line, found ? "ok" : "missing")));
        }
        return reach.get(request, porthole, nest)
                .thenApply(value -> value.isPresent()
                        ? List.of(
                                TelegramHandler.status(line, "ok"), new Block.Line(VALUE, Percent.encode(value.get())))
                        : List.of(TelegramHandler.status(line, "missing")));
    }

    private List<Block.Line> refuse(Block.Line line, String why) {
        complaints.accept(why);
        return List.of(TelegramHandler.status(line, "refused"));
    }
}
