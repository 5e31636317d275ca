package dev.gangway.pgi.porthole;

import dev.gangway.api.io.Body;
import dev.gangway.api.text.Times;
import dev.gangway.api.web.Failure;
import dev.gangway.pgi.run.Run;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/**
 * The body of a burst, which is a porthole's output that becomes the whole response, as a download does. The porthole's
 * timeout limits each pause in the body, and not its total time.
 */
record BurstBody(Body source, Run run, Duration timeout) implements Body {
    @Override
    public long length() {
        return source.length();
    }

    @Override
    public CompletableFuture<ByteBuffer> read() {
        return run.loop()
                .within(
                        timeout,
                        source.read(),
                        () -> new Failure(
                                504,
                                "porthole " + run.environment().position().key() + " sent nothing for "
                                        + Times.format(timeout)
                                        + " in the middle of its response; make it write more often, or raise its timeout"));
    }

    @Override
    public void close() {
        run.loop().run(() -> {
            source.close();
            run.over().complete(null);
        });
    }
}
