package dev.gangway.pgi.porthole;

import dev.gangway.api.io.Body;
import dev.gangway.api.text.Times;
import dev.gangway.api.web.Failure;
import dev.gangway.pgi.run.Run;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** A burst on its way to the visitor. It may take any time in all, but may not fall silent for longer than the timeout. */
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
                                "porthole " + run.environment().position().key() + " fell silent for "
                                        + Times.format(timeout) + " in a burst"));
    }

    @Override
    public void close() {
        run.loop().run(() -> {
            source.close();
            run.over().complete(null);
        });
    }
}
