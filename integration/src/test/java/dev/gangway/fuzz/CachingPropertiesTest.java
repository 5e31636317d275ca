package dev.gangway.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The promises of the ESI scanner and of the caching headers' parsers, over seeded mixtures of their own syntax. */
class CachingPropertiesTest {
    private static final List<String> ESI = List.of(
            "<esi:include ",
            "src=",
            "alt=",
            "onerror=continue",
            "\"",
            "'",
            "/a",
            "../",
            "%2e%2E/",
            "%00",
            "//h",
            "?x&amp;y",
            " ",
            "\n",
            "é",
            "/>",
            ">",
            "<",
            "</esi:include>",
            "<esi:try>",
            "</esi:try>",
            "<esi:attempt>",
            "</esi:attempt>",
            "<esi:except>",
            "</esi:except>",
            "<esi:remove>",
            "</esi:remove>",
            "<esi:comment/>",
            "<!--esi",
            "<!--",
            "-->",
            "<![CDATA[",
            "]]>",
            "<!--#include virtual=");
    private static final List<String> HEADERS = List.of(
            "\nCache-Control:",
            "\nSurrogate-Control:",
            "\nAge:",
            "\nVary:",
            "\nSet-Cookie:",
            "\nX-Cache-Tags:",
            "\nLocation:",
            "\nExpires: Fri, 31 Dec 9999 23:59:59 GMT",
            "\nDate: Mon, 01 Jan 1900 00:00:00 GMT",
            "max-age=",
            "s-maxage=",
            "stale-if-error=",
            "content=",
            "99999999999999999999",
            "60",
            "+",
            "-",
            ",",
            ";gangway",
            "\"",
            "\\",
            " ",
            "*",
            "(^|,)(",
            "|",
            ")(,|$)",
            "//");

    private static Stream<byte[]> mixtures(List<String> pieces) {
        Random random = new Random(16);
        return Stream.generate(() -> random.ints(random.nextInt(30), 0, pieces.size())
                        .mapToObj(pieces::get)
                        .collect(joining())
                        .getBytes(UTF_8))
                .limit(20_000);
    }

    @Test
    void esi() {
        mixtures(ESI).forEach(input -> assertThatCode(() -> CachingTargets.esi(input))
                .as(() -> new String(input, UTF_8))
                .doesNotThrowAnyException());
    }

    @Test
    void headers() {
        mixtures(HEADERS).forEach(input -> assertThatCode(() -> CachingTargets.headers(input))
                .as(() -> new String(input, UTF_8))
                .doesNotThrowAnyException());
    }
}
