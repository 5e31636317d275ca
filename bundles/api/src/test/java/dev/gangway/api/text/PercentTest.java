package dev.gangway.api.text;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.CharRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PercentTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            aZ09-_      | aZ09-_
            a b.c~/+    | a%20b%2Ec%7E%2F%2B
            caf\u00e9   | caf%E9
            100%        | 100%25
            """)
    void escapesAllButLettersDigitsMinusAndUnderscore(String octets, String escaped) {
        assertThat(Percent.encode(octets)).isEqualTo(escaped);
    }

    @ParameterizedTest
    @CsvSource({"%2f%2F,//", "a+b,a+b", "%,%", "%4,%4", "%zz,%zz", "%2541,%41"})
    void decodesOnceAndLeavesTheRest(String escaped, String octets) {
        assertThat(Percent.decode(escaped)).isEqualTo(octets);
    }

    @Property(seed = "1")
    void everyByteSurvives(@ForAll @CharRange(from = 0, to = 0xff) String octets) {
        assertThat(Percent.encode(octets)).matches("[\\w%-]*");
        assertThat(Percent.decode(Percent.encode(octets))).isEqualTo(octets);
        assertThat(Percent.decode(Percent.encodePath(octets))).isEqualTo(octets);
    }
}
