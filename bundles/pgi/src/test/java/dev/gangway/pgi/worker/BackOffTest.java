package dev.gangway.pgi.worker;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class BackOffTest {
    private final AtomicLong clock = new AtomicLong();
    private final BackOff backOff = new BackOff(clock::get);

    private long millisUntilTheNextStart() {
        backOff.died("it exited with status 1");
        long waited = 0;
        for (; backOff.refusal().isPresent(); waited += 100) {
            clock.addAndGet(Duration.ofMillis(100).toNanos());
        }
        return waited;
    }

    @Test
    void doublesAfterAFewDeathsUpToALimitAndForgetsOnSuccess() {
        assertThat(LongStream.generate(this::millisUntilTheNextStart).limit(12))
                .containsExactly(0L, 0L, 0L, 0L, 100L, 200L, 400L, 800L, 1600L, 3200L, 5000L, 5000L);
        backOff.succeeded();
        assertThat(millisUntilTheNextStart()).isZero();
    }
}
