package dev.gangway.pgi.run;

import dev.gangway.api.text.Key;
import dev.gangway.pgi.wire.Block;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Answers a porthole's telegram requests. It is called on the run's loop, and its futures complete there. */
public interface TelegramHandler {
    /** Yields the lines that answer one line of a request block from {@code porthole}. The future never fails. */
    CompletableFuture<List<Block.Line>> answer(Key porthole, Block.Line request);

    /** Whether a block from a porthole asks about telegrams, and so is not yet the porthole's response. */
    static boolean isRequest(Block block) {
        for (Block.Line line : block.lines()) {
            if (!line.key().text().startsWith("pgi-telegram-")) {
                return false;
            }
        }
        return true;
    }

    /** Returns the line that reports the status of {@code request}. */
    static Block.Line status(Block.Line request, String status) {
        return new Block.Line(new Key(request.key() + "-status"), status);
    }
}
