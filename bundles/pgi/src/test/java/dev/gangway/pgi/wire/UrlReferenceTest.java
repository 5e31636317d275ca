package dev.gangway.pgi.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.text.Percent;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.api.web.UrlPath;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UrlReferenceTest {
    /** The base, and most of the references, are those of RFC 3986, 5.4. */
    @ParameterizedTest
    @CsvSource(
            textBlock =
                    """
            g,             /b/c/g
            g/,            /b/c/g/
            //g,           /
            //g?y,         /?y
            ?y,            /b/c/d;p?y
            '#s',          /b/c/d;p?q
            '',            /b/c/d;p?q
            ;x,            /b/c/;x
            .,             /b/c/
            ..,            /b/
            ../..,         /
            ../../../g,    /g
            /./g,          /g
            g..,           /b/c/g..
            ./g/.,         /b/c/g/
            g;x=1/../y,    /b/c/y
            g?y/../x,      /b/c/g?y/../x
            g#s/../x,      /b/c/g
            http:g,        /b/c/g
            a//../b,       /b/c/a/b
            %2e%2E/a b,    /b/a%20b
            """)
    void aReferenceIsResolved(String reference, String target) {
        assertThat(UrlReference.parse(reference).resolve("/b/c/d;p?q")).isEqualTo(target);
    }

    @Test
    void anyTextResolvesToAnAbsolutePathThatResolvesToItself() {
        List<String> pieces = List.of("/", "/", ".", "..", "%2e", "a", "?", "#", ":", "@", "\n", "\u0085", "http:");
        Random random = new Random(3986);
        for (int i = 0; i < 20_000; i++) {
            String text = random.ints(random.nextInt(10), 0, pieces.size())
                    .mapToObj(pieces::get)
                    .collect(Collectors.joining());
            String target = UrlReference.parse(text).resolve("/b/c?q");
            assertThat(target).as(text).matches("/[!-~&&[^#]]*");
            assertThat(UrlPath.hasDotSegment(
                            Percent.decode(RequestTarget.parse(target).path())))
                    .as(text)
                    .isFalse();
            assertThat(UrlReference.parse("//h" + target).resolve("/")).as(text).isEqualTo(target);
        }
    }
}
