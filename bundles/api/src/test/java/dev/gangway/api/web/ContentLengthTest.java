package dev.gangway.api.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.io.Body;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ContentLengthTest {
    @Property(seed = "32")
    void readsANumberThatAgreesWithAnyEarlierOne(@ForAll @LongRange(max = 999_999_999_999_999_999L) long length) {
        String text = Long.toString(length);
        assertThat(ContentLength.parse(text, Body.UNKNOWN)).hasValue(length);
        assertThat(ContentLength.parse(text, length)).hasValue(length);
        assertThat(ContentLength.parse(text, length + 1)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "-1", "+1", "1 ", "1,1", "0x1", "\u0661", "1000000000000000000"})
    void refusesAnythingButUpToEighteenDigits(String text) {
        assertThat(ContentLength.parse(text, Body.UNKNOWN)).isEmpty();
    }
}
