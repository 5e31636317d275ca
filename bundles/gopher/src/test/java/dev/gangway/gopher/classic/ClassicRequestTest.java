package dev.gangway.gopher.classic;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.gopher.wire.RequestLine;
import java.util.List;
import java.util.Optional;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClassicRequestTest {
    private static ClassicRequest parse(List<String> fields) {
        return ClassicRequest.parse(new RequestLine(fields, true, false));
    }

    @ParameterizedTest
    @CsvSource({
        "s,                , '',      false",
        "s>words,     words, '',      false",
        "s>1,             1, '',      false",
        "s>$5,           $5, '',      false",
        "s>+,              , +,       false",
        "s>$+VIEWS,        , $+VIEWS, false",
        "s>+Text>1,        , +Text,   true",
        "s>$>1,            , $,       true",
        "s>+>0,            , +,       false",
        "s>+a>!,         +a, !,       false",
        "s>>+,           '', +,       false",
        "s>words>+>1, words, +,       true"
    })
    void tellsTheSearchFromTheCommand(String line, String search, String command, boolean hasData) {
        assertThat(parse(List.of(line.split(">", -1))))
                .isEqualTo(new ClassicRequest("s", Optional.ofNullable(search), command, hasData));
    }

    @Provide
    Arbitrary<String> fields() {
        return Arbitraries.strings().withChars("+!$01 a/").ofMaxLength(4);
    }

    @Property(seed = "1993")
    void aWholeRequestIsNeverAmbiguous(
            @ForAll("fields") String selector, @ForAll("fields") String search, @ForAll("fields") String view) {
        assertThat(parse(List.of(selector, search, "+" + view, "1")))
                .isEqualTo(new ClassicRequest(selector, Optional.of(search), "+" + view, true));
    }
}
