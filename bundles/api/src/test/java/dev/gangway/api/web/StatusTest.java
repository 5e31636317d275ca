package dev.gangway.api.web;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StatusTest {
    @ParameterizedTest
    @CsvSource({
        "200,200,OK",
        "404 Not Here,404,Not Here",
        "503 \t Busy now,503,Busy now",
        "422,422,Unprocessable Content",
        "299,299,Status 299"
    })
    void readsACodeAndPerhapsAReason(String text, int code, String reason) {
        assertThat(Status.parse(text)).contains(new Status(code, reason));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "OK", "20", "2000", "199", "600", "200OK", " 200"})
    void refusesAnythingElse(String text) {
        assertThat(Status.parse(text)).isEmpty();
    }

    @Property(seed = "31")
    void whatItTakesIsAFinalStatusAsWritten(
            @ForAll @Chars({'1', '2', '5', '6', ' ', 'a'}) @StringLength(max = 5) String text) {
        Status.parse(text).ifPresent(status -> {
            assertThat(status.code()).isBetween(200, 599);
            assertThat(text + " ").startsWith(status.code() + " ");
        });
    }
}
