package dev.gangway.launcher.pipes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class StderrLinesTest {
    private final List<String> told = new ArrayList<>();
    private final AtomicLong clock = new AtomicLong();
    private final StderrLines lines = new StderrLines(told::add, clock::get);

    @Test
    void cutsLongLinesAndKeepsAnUnfinishedOne() {
        feed("caf\u00e9\r\n\n" + "x".repeat(StderrLines.LONGEST) + "\n" + "y".repeat(StderrLines.LONGEST + 1)
                + "\nlast");
        lines.end();

        assertThat(told)
                .containsExactly(
                        "caf\u00e9",
                        "x".repeat(StderrLines.LONGEST),
                        "y".repeat(StderrLines.LONGEST) + " [cut]",
                        "last");
    }

    @Test
    void dropsWhatIsOverTheRateAndSaysHowMuch() {
        feed("a\n".repeat(StderrLines.LINES_A_SECOND + 5));
        feed("b\n");
        clock.set(1_000_000_000);
        feed("c\n");

        assertThat(told)
                .hasSize(StderrLines.LINES_A_SECOND + 2)
                .endsWith("a", "[12 bytes of stderr were dropped: over 200 lines a second]", "c");
    }

    @Property(seed = "4")
    void givesTheSameLinesWholeAndAByteAtATime(@ForAll byte[] bytes) {
        StderrLinesTest whole = new StderrLinesTest();
        StderrLinesTest split = new StderrLinesTest();
        whole.feed(bytes);
        for (byte b : bytes) {
            split.feed(new byte[] {b});
        }
        whole.lines.end();
        split.lines.end();

        assertThat(split.told).isEqualTo(whole.told).noneMatch(line -> line.contains("\n"));
    }

    private void feed(String text) {
        feed(text.getBytes(UTF_8));
    }

    private void feed(byte[] bytes) {
        if (!lines.drops(bytes.length)) {
            lines.accept(bytes);
        }
    }
}
