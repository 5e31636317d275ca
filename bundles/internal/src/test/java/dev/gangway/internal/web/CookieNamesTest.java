package dev.gangway.internal.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;

class CookieNamesTest {
    @Property(seed = "26", tries = 5000)
    void aPatternMatchesWhatTheSameRegularExpressionDoes(
            @ForAll @Chars({'a', 'b', '*'}) @StringLength(min = 1, max = 6) String pattern,
            @ForAll @Chars({'a', 'b'}) @StringLength(max = 6) String name) {
        assertThat(new CookieNames(List.of(pattern)).covers(name + "=a"))
                .isEqualTo(name.matches(pattern.replace("*", ".*")));
    }

    @Property(seed = "26", tries = 5000)
    void whateverTheHeaderOnlyTheCookiesOfVaryAreLeft(
            @ForAll @Chars({'a', 'b', '=', ';', ' ', '"'}) @StringLength(max = 16) String header) {
        CookieNames none = new CookieNames(List.of());
        CookieRules rules = new CookieRules(none, new CookieNames(List.of("a")), none);
        String left = rules.filter(header);
        assertThat(left).matches("|a *=[^;]*(; a *=[^;]*)*");
        assertThat(rules.filter(left)).isEqualTo(left);
        assertThat(rules.filter(header + "; a=1")).endsWith("a=1");
    }

    @Test
    void anAttributeOfSetCookieIsNoName() {
        assertThat(CookieNames.nameOf(" id =1; Path=/")).isEqualTo("id");
        assertThat(CookieNames.nameOf("nameless; Path=/")).isEmpty();
    }
}
