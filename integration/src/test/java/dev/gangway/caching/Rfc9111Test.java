package dev.gangway.caching;

import static dev.gangway.caching.Application.answer;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Reply;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The MUSTs of RFC 9111, by their sections, against the running daemon. The manual lists those that Gangway does not meet. */
class Rfc9111Test {
    private static final String HOUR = "Cache-Control: max-age=3600";
    private static final AtomicInteger PATHS = new AtomicInteger();

    @RegisterExtension
    static final Application APP = new Application();

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    APP.settings(
                            """
                    route = [
                      { path = "/", backend = "app", lifetime = "1h", stale = "1h" },
                      { path = "/cgi", cgi = "proxy.cgi", cache = true },
                    ]
                    """))
            .with(
                    "proxy.cgi",
                    "#!/bin/sh\nprintf 'Content-Type: text/plain\\nProxy-Authenticate: Basic\\n" + HOUR
                            + "\\n\\nbody'");

    private final String path = "/" + PATHS.incrementAndGet();

    /** The headers of the response, of the first request and of the second are each parted by a plus. */
    @ParameterizedTest(name = "{0}: {2}")
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            1.2.2    | 200 | Cache-Control: max-age=99999999999999999999999          |                         |        | true
            3        | 302 | Location: /                                             |                         |        | false
            3        | 206 | Cache-Control: max-age=60 + Content-Range: bytes 0-0/99999999999 | Range: bytes=0-0 |       | false
            3        | 599 | Cache-Control: max-age=60, must-understand              |                         |        | false
            3.5      | 200 | Cache-Control: max-age=60                               | Authorization: a        | Authorization: a | false
            3.5      | 200 | Cache-Control: max-age=60, public                       | Authorization: a        | Authorization: a | true
            4.1      | 200 | Vary: X-A                                               | X-A: 1                  | X-A: 1 | true
            4.1      | 200 | Vary: X-A                                               | X-A: 1                  | X-A: 2 | false
            4.1      | 200 | Vary: X-A                                               | X-A: 1                  |        | false
            4.1      | 200 | Vary: X-A, *                                            |                         |        | false
            4.2      | 200 | Expires: Thu, 01 Jan 1970 00:00:00 GMT                  |                         |        | false
            4.2.2    | 200 | Cache-Control: max-age=0                                |                         |        | false
            4.2.4    | 200 | Cache-Control: max-age=60, must-revalidate + Age: 61    |                         |        | false
            4.2.4    | 200 | Cache-Control: max-age=60, proxy-revalidate + Age: 61   |                         |        | false
            4.3.2    | 200 | ETag: "a"                                               |                         | If-Match: "a" | false
            5.2.1.5  | 200 | Cache-Control: max-age=60                               | Cache-Control: no-store |        | false
            5.2.2.4  | 200 | Cache-Control: max-age=60, No-Cache                     |                         |        | false
            5.2.2.4  | 200 | Cache-Control: max-age=60, no-cache="X-A"               |                         |        | false
            5.2.2.5  | 200 | Cache-Control: max-age=60, no-store                     |                         |        | false
            5.2.2.7  | 200 | Cache-Control: max-age=60, private                      |                         |        | false
            5.2.2.7  | 200 | Cache-Control: max-age=60, private="X-A"                |                         |        | false
            5.2.2.10 | 200 | Cache-Control: max-age=60, s-maxage=0                   |                         |        | false
            5.2.3    | 200 | Cache-Control: max-age=60, unknown="private"            |                         |        | true
            5.3      | 200 | Expires: 0                                              |                         |        | false
            5.3      | 200 | Expires: 0 + Cache-Control: max-age=60                  |                         |        | true
            5.3      | 200 | Expires: 0 + Cache-Control: s-maxage=60                 |                         |        | true
            """)
    void aResponseIsReusedOnlyWhereItMayBe(
            String section, int status, String response, String first, String second, boolean reused) {
        APP.on(path, asked -> answer(status, Integer.toString(asked.number()), lines(response)));
        GANGWAY.get(path, lines(first));
        assertThat(GANGWAY.get(path, lines(second)).text())
                .as("section " + section)
                .isEqualTo(reused ? "1" : "2");
    }

    /** Sections 3.1, 4 and 5.2. */
    @Test
    void aHitHasItsAgeAndEveryHeaderButThoseOfOneHop() {
        APP.on(
                path,
                "#",
                HOUR + ", unknown",
                "X-Unknown: 1",
                "Age: 100",
                "Proxy-Authenticate: Basic",
                "Connection: X-Hop",
                "X-Hop: 1");
        GANGWAY.get(path, "Cache-Control: max-stale, other").ok();
        GANGWAY.get("/cgi").ok();
        Reply hit = GANGWAY.get(path);
        assertThat(hit.ok() + hit.header("X-Unknown") + " " + hit.header("Cache-Control"))
                .isEqualTo("11 max-age=3600, unknown");
        assertThat(hit.headers("Age")).singleElement().asString().matches("1\\d\\d");
        assertThat(hit.toString() + GANGWAY.get("/cgi")).doesNotContainIgnoringCase("Proxy-Authenticate", "X-Hop");
        assertThat(APP.last(path).header("Cache-Control")).isEqualTo("max-stale, other");
    }

    /** Sections 4 and 4.4. */
    @ParameterizedTest
    @CsvSource({
        "POST, 200, true",
        "PUT, 303, true",
        "DELETE, 204, true",
        "UNKNOWN, 200, true",
        "POST, 400, false",
        "OPTIONS, 200, false"
    })
    void anyOtherMethodReachesTheBackEndAndInvalidatesIfItIsUnsafe(String method, int status, boolean invalidates) {
        APP.on(
                path,
                asked -> asked.method().equals("GET")
                        ? answer(200, "n" + asked.number(), HOUR)
                        : answer(status, "", HOUR));
        GANGWAY.get(path).ok();
        assertThat(GANGWAY.client().send(method, path, new byte[0]).status()).isEqualTo(status);
        assertThat(GANGWAY.get(path).ok()).isEqualTo(invalidates ? "n3" : "n1");
    }

    /** Section 4.4. */
    @Test
    void aLocationOnAnotherHostInvalidatesNothing() {
        APP.on(path, "#", HOUR).on(path + "/post", asked -> answer(303, "", "Location: http://other.test" + path));
        GANGWAY.get(path, "Host: other.test").ok();
        GANGWAY.client().post(path + "/post", "", "Host: own.test");
        assertThat(GANGWAY.get(path, "Host: other.test").ok()).isEqualTo("1");
    }

    /** Sections 3.2, 4.3.1 to 4.3.4 and 5.2.2.2. */
    @Test
    void aStaleResponseIsValidatedUpdatedAndReplaced() {
        String strict = "Cache-Control: max-age=0, must-revalidate";
        List<Application.Answer> answers = List.of(
                answer(200, "old", strict, "ETag: \"a\"", "X-Round: 1", "X-Kept: yes"),
                answer(304, "", strict, "ETag: \"a\"", "X-Round: 2"),
                answer(503, "down"),
                answer(200, "new", strict));
        APP.on(path, asked -> answers.get(asked.number() - 1));
        GANGWAY.get(path).ok();
        Reply validated = GANGWAY.get(path, "If-None-Match: \"other\"");
        assertThat(APP.last(path).header("If-None-Match")).isEqualTo("\"a\"");
        assertThat(validated.ok() + validated.header("X-Round") + validated.header("X-Kept"))
                .isEqualTo("old2yes");
        assertThat(GANGWAY.get(path).status()).isEqualTo(503);
        assertThat(GANGWAY.get(path).ok()).isEqualTo("new");
    }

    private static String[] lines(String headers) {
        return headers == null ? new String[0] : headers.split(" +\\+ +", -1);
    }
}
