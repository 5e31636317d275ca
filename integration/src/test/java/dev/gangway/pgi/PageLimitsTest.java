package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.cgi;
import static dev.gangway.pgi.Pages.meanwhile;
import static dev.gangway.pgi.Pages.python;
import static dev.gangway.pgi.Pages.settings;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The limits on a page that protect the heap and the stack, at their defaults, in a heap of 512 MiB. */
class PageLimitsTest {
    private static final int FRAGMENT = 16 << 20;

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    settings(
                            "tangle",
                            "sized headed stack flood",
                            """
                    [porthole.sized]
                    timeout = "1m"
                    """))
            .with("portholes/layout.html", "<pgi-include pgi-name=r-main>fallback</pgi-include>")
            .with(
                    "portholes/tangle.html",
                    "." + "<pgi-include pgi-name=none>".repeat(31) + "<pgi-include pgi-name=tangle />"
                            + "</pgi-include>".repeat(31))
            .with("portholes/sized", python("response.write(b'x' * int(request.args.get('n') or request.query['n']))"))
            .with("portholes/headed", python("response.header('X-Head', 'x' * int(request.query['n'])).html('ok')"))
            .with(
                    "portholes/stack",
                    python(
                            """
                    for size in request.query['sizes'].split(','):
                        response.html('<pgi-include pgi-name=sized n={}>!</pgi-include>', size)"""))
            .with("portholes/flood.cgi", cgi("Content-Type: text/html", "exec yes"));

    @Test
    void theDeepestFallbacksAtEveryDepth() {
        assertThat(GANGWAY.get("/tangle").ok()).isEqualTo(".".repeat(17));
    }

    @Test
    void fragment() {
        assertThat(GANGWAY.get("/sized?n=" + FRAGMENT).bytes().length).isEqualTo(FRAGMENT);
        assertThat(GANGWAY.get("/sized?n=" + (FRAGMENT + 1)).text()).isEqualTo("fallback");
        GANGWAY.awaitLog("porthole sized", "raise limits.fragment");
    }

    @Test
    void page() {
        String three = (FRAGMENT + ",").repeat(3);
        assertThat(GANGWAY.get("/stack?sizes=" + three + (FRAGMENT - 1000)).bytes().length)
                .isEqualTo(4 * FRAGMENT - 1000);
        assertThat(GANGWAY.get("/stack?sizes=" + three + FRAGMENT).bytes().length)
                .isEqualTo(3 * FRAGMENT + "!".length());
        GANGWAY.awaitLog("porthole sized", "raise limits.page");
    }

    @Test
    void responseHead() {
        assertThat(GANGWAY.get("/headed?n=65400").ok()).isEqualTo("ok");
        assertThat(GANGWAY.get("/headed?n=65536").text()).isEqualTo("fallback");
        GANGWAY.awaitLog("porthole headed", "raise limits.response-head");
    }

    @Test
    void floodsThatWouldFillTheHeapFailAndTheDaemonGoesOn() {
        var pages = Stream.generate(() -> meanwhile(() -> GANGWAY.get("/flood").text()))
                .limit(48)
                .toList();
        assertThat(pages).map(CompletableFuture::join).containsOnly("fallback");
        assertThat(GANGWAY.get("/sized?n=" + FRAGMENT).bytes().length).isEqualTo(FRAGMENT);
    }
}
