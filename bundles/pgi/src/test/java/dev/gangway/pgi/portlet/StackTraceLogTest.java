package dev.gangway.pgi.portlet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.text.Key;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StackTraceLogTest {
    private final AtomicLong now = new AtomicLong();
    private final StackTraceLog log = new StackTraceLog(new Key("shop"), now::get);

    @Test
    void aTraceIsDueOnceAMinuteWhateverItsMessage() {
        assertThat(log.isDue(thrownAt(1, "for Ann"))).isTrue();
        now.addAndGet(StackTraceLog.QUIET_TIME.toNanos() - 1);
        assertThat(log.isDue(thrownAt(1, "for Bob"))).isFalse();
        now.incrementAndGet();
        assertThat(log.isDue(thrownAt(1, "for Bob"))).isTrue();
    }

    @Test
    void anotherCauseMakesAnotherTrace() {
        assertThat(log.isDue(thrownAt(1, "outer").initCause(thrownAt(2, "inner"))))
                .isTrue();
        assertThat(log.isDue(thrownAt(1, "outer").initCause(thrownAt(3, "inner"))))
                .isTrue();
    }

    @Test
    void differentTracesAreLimitedToo() {
        assertThat(IntStream.range(0, 100).filter(line -> log.isDue(thrownAt(line, ""))))
                .hasSize(StackTraceLog.MOST_TRACES);
    }

    @Test
    void theSummaryNamesTheDeepestCauseAndSurvivesACycle() {
        Throwable outer = thrownAt(1, "outer");
        Throwable inner = thrownAt(2, "inner");
        outer.initCause(inner);
        assertThat(StackTraceLog.summary(outer))
                .isEqualTo(
                        "java.io.IOException: outer at Shop.render(Shop.java:1), caused by java.io.IOException: inner");

        inner.initCause(outer);
        assertThat(StackTraceLog.summary(outer)).startsWith("java.io.IOException: outer");
    }

    private static Throwable thrownAt(int line, String message) {
        Throwable thrown = new IOException(message);
        thrown.setStackTrace(new StackTraceElement[] {new StackTraceElement("Shop", "render", "Shop.java", line)});
        return thrown;
    }
}
