package dev.gangway.api.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimesTest {
    @ParameterizedTest
    @CsvSource({"90,PT90S", "500ms,PT0.5S", "30s,PT30S", "5m,PT5M", "1h30m,PT90M", "2d,PT48H", "1m500ms,PT60.5S"})
    void readsEachSpelling(String text, Duration time) {
        assertThat(Times.parse(text)).contains(time);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "m", "5x", "-1", "1.5s", "1h30", "5 m", "999999999d", "99999999999"})
    void refusesTheRest(String text) {
        assertThat(Times.parse(text)).isEmpty();
    }

    @Property(seed = "2")
    void readsWhatItWrites(@ForAll @LongRange(max = 1_000_000_000_000L) long millis) {
        assertThat(Times.parse(Times.format(Duration.ofMillis(millis)))).contains(Duration.ofMillis(millis));
    }
}
