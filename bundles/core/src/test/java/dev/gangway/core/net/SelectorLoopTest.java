package dev.gangway.core.net;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class SelectorLoopTest {
    private final SelectorLoop loop = new SelectorLoop();
    private int runs;

    @AfterEach
    void stop() {
        loop.stop();
    }

    @Test
    void aTaskThatKeepsAddingItselfTakesTurnsWithTheChannels() throws Exception {
        Pipe pipe = Pipe.open();
        try (Pipe.SinkChannel sink = pipe.sink();
                Pipe.SourceChannel source = pipe.source()) {
            CompletableFuture<Integer> runsWhenHeard = new CompletableFuture<>();
            loop.watch(source.configureBlocking(false), () -> runsWhenHeard.complete(runs));

            loop.execute(() -> {
                try {
                    sink.write(ByteBuffer.allocate(1));
                    runForEver();
                } catch (IOException e) {
                    runsWhenHeard.completeExceptionally(e);
                }
            });

            assertThat(runsWhenHeard.get(1, TimeUnit.MINUTES)).isEqualTo(1);
        }
    }

    private void runForEver() {
        runs++;
        loop.execute(this::runForEver);
    }
}
