package dev.gangway.gopher.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.text.Percent;
import dev.gangway.gopher.text.Utf8;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SelectorsTest {
    @ParameterizedTest
    @CsvSource({"a, /f/g/a", "./a/, /f/g/a/", "../a?x=../y, /f/a?x=../y", "../../../.., /", "/a//b, /a/b", "., /f/g/"})
    void resolvesALinkAgainstItsFolder(String link, String selector) {
        assertThat(Selectors.resolve("/f/g", link)).isEqualTo(selector);
    }

    @Provide
    Arbitrary<String> paths() {
        return Arbitraries.strings().withCharRange('\1', '\377').ofMaxLength(12);
    }

    @Property(seed = "70")
    void aPathsSelectorIsCleanAndLeadsBackToIt(@ForAll("paths") String path) {
        String selector = Selectors.of(path);
        assertThat(Item.field(selector)).isEqualTo(selector);
        assertThat(Utf8.isValid(selector)).isTrue();
        assertThat(path).isIn(selector, Percent.decode(selector));
    }
}
