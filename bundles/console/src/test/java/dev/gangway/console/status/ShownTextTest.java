package dev.gangway.console.status;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.text.Units;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShownTextTest {
    @ParameterizedTest
    @CsvSource({"0, 0 B", "100, 100 B", "1024, 1 KiB", "1536, 1.5 KiB", "268435456, 256 MiB"})
    void sizes(long bytes, String text) {
        assertThat(Units.bytes(bytes)).isEqualTo(text);
    }

    @ParameterizedTest
    @CsvSource({"0, 0 ms", "0.00025, 0.25 ms", "0.01, 10 ms", "0.1234, 123 ms", "2.5, 2.5 s", "NaN, -"})
    void times(double seconds, String text) {
        assertThat(Units.seconds(seconds)).isEqualTo(text);
    }

    @Test
    void aTableIsAlignedAndCannotDriveATerminal() {
        TextTable table =
                new TextTable(List.of("Key", "Said"), List.of(List.of("a", "x\033[2J\ny"), List.of("long", "")), "");

        assertThat(table.text()).isEqualTo("KEY   SAID\na     x [2J y\nlong\n");
    }

    @Test
    void longCellsGoBelowTheirRow() {
        TextTable table = new TextTable(
                List.of("Key", "Why", "Remedy"), List.of(List.of("a", "x\ny", "z"), List.of("b", "", "w")), "None.");

        assertThat(table.text(1)).isEqualTo("KEY\na\n  why:     x y\n  remedy:  z\nb\n  why:\n  remedy:  w\n");
        assertThat(new TextTable(table.columns(), List.of(), "None.").text(1)).isEqualTo("None.\n");
    }

    @Test
    void aSampleUrlShowsNoSecret() {
        String url = new ProductKeyText(new Secrets(Stream.of("hunter2")))
                .ofUrl("http://a/b=c?page=$2&%74oken=abc&api_key=abc&q=hunter2");

        assertThat(url).matches("http://a/b=c\\?page=\\$2&%74oken=(#\\w{6})&api_key=\\1&q=\\(secret\\)");
    }

    @Test
    void theStartOfASecretIsHiddenOnlyWhereTheTextWasCut() {
        Secrets secrets = new Secrets(Stream.of("/usr/local/bin"));
        assertThat(secrets.hide("/usr/local/lib, \"/usr/lo\", \"/usr\", /usr/local/b"))
                .isEqualTo("/usr/local/lib, \"(secret)\", \"/usr\", (secret)");
    }

    @Test
    void theLongerOfTwoOverlappingSecretsIsHiddenWhole() {
        Secrets secrets = new Secrets(Stream.of("hunter2", "hunter2-and-more", "1"));

        assertThat(secrets.hide("1: hunter2-and-more, hunter2")).isEqualTo("1: (secret), (secret)");
    }
}
