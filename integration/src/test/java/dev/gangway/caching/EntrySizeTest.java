package dev.gangway.caching;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Run;
import dev.gangway.testing.ScriptedBackend;
import java.util.regex.Pattern;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares what an entry of 1 KiB is charged with what a class histogram shows that it takes, for a response and for a product. */
class EntrySizeTest {
    private static final int ENTRIES = 1_500;
    private static final String BODY = "x".repeat(1024);

    /** This is 1.6 times the 1,352 bytes that Varnish takes for such a response. */
    private static final long MOST_BYTES = 2_163;

    /** A collector may fill gaps with arrays of int, and no entry has one. */
    private static final Pattern CLASS_LINE = Pattern.compile("(?m)^ *\\d+: +\\d+ +(\\d+) +(?!\\[I |\\S*Filler)\\S");

    @RegisterExtension
    static final ScriptedBackend APP = ScriptedBackend.http()
            .on(
                    "/articles",
                    call -> call.respond(
                            200,
                            BODY,
                            "Server: nginx/1.22.1",
                            "Content-Type: text/html; charset=utf-8",
                            "Cache-Control: public, max-age=86400",
                            "ETag: \"6b36ec80-400\"",
                            "Last-Modified: Thu, 01 Jan 2026 00:00:00 GMT",
                            "Vary: Accept-Encoding",
                            "X-Frame-Options: SAMEORIGIN",
                            "X-Content-Type-Options: nosniff",
                            "Surrogate-Key: articles"))
            .on("/news", call -> call.respond(200, BODY, "Content-Type: text/html"));

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
            """
            listen = { http = 0, admin = 0 }
            log.access = "off"
            route = [{ path = "/", backend = "app" }, { path = "/news", page = "news" }]
            porthole.news = { backend = "app", url = "/news", sales = "g-view; vary=kv(page); last-checked=1h; x-tag=news" }
            """
                    + APP.table("app"));

    private final Operator operator = new Operator(GANGWAY);

    @ParameterizedTest
    @ValueSource(strings = {"/articles?title-of-a-usual-length=", "/news?page="})
    void anEntryIsSmallAndIsChargedAllThatItTakes(String start) {
        for (int n = 0; n < ENTRIES; n++) {
            GANGWAY.get(start + n).ok();
        }
        assertThat(operator.metric("gangway_cache_products")).isEqualTo(ENTRIES);
        long charged = (long) operator.metric("gangway_cache_bytes") / ENTRIES;
        long full = liveBytes();

        operator.shell("purge --all");

        assertThat(operator.metric("gangway_cache_bytes")).isZero();
        assertThat((full - liveBytes()) / ENTRIES).isBetween((long) BODY.length(), charged);
        assertThat(charged).isLessThanOrEqualTo(MOST_BYTES);
    }

    private static long liveBytes() {
        String pid = Long.toString(GANGWAY.server().process().pid());
        String histogram = Run.of(System.getProperty("java.home") + "/bin/jcmd", pid, "GC.class_histogram")
                .succeeds()
                .out();
        return CLASS_LINE
                .matcher(histogram)
                .results()
                .mapToLong(line -> Long.parseLong(line.group(1)))
                .sum();
    }
}
