package dev.gangway.simulation.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.store.Purge;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.simulation.Simulation;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.regex.Pattern;
import javax.management.JMException;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Compares what an entry of 1 KiB is charged with what a class histogram shows that purging it frees. */
class EntrySizeTest {
    private static final int ENTRIES = 1_000;
    private static final String BODY = "x".repeat(1024);

    /** This is 1.6 times the 1,352 bytes that Varnish takes for such a response. */
    private static final long MOST_BYTES = 2_163;

    /** A collector may fill gaps with arrays of int, and no entry has one. */
    private static final Pattern CLASS_LINE = Pattern.compile("(?m)^ *\\d+: +\\d+ +(\\d+) +(?!\\[I |\\S*Filler)\\S");

    @RegisterExtension
    final Simulation site = new Simulation();

    @Test
    void aResponseWithAnApplicationsUsualHeaders() throws JMException {
        site.start(
                """
                backend.app.http = "127.0.0.1:1"
                route = [{ path = "/", backend = "app" }]
                """);
        site.origin("/articles")
                .answers(
                        BODY,
                        "Server: nginx/1.22.1",
                        "Content-Type: text/html; charset=utf-8",
                        "Cache-Control: public, max-age=86400",
                        "ETag: \"6b36ec80-400\"",
                        "Last-Modified: Thu, 01 Jan 2026 00:00:00 GMT",
                        "Vary: Accept-Encoding",
                        "X-Frame-Options: SAMEORIGIN",
                        "X-Content-Type-Options: nosniff",
                        "Surrogate-Key: articles");
        assertSmallAndChargedInFull("/articles?title-of-a-usual-length=");
    }

    @Test
    void aProduct() throws JMException {
        site.start(
                """
                route = [{ path = "/", page = "news" }]
                porthole.news = { scripted = true, sales = "g-view; vary=pi,kv(page); last-checked=1h; x-tag=news" }
                """);
        site.porthole("news").answers(BODY, "Content-Type: text/html");
        assertSmallAndChargedInFull("/articles?page=");
    }

    private void assertSmallAndChargedInFull(String start) throws JMException {
        long others = MemoryBudget.HEAP.cached();
        for (int n = 0; n < ENTRIES; n++) {
            site.get(start + n).ok();
        }
        site.pass(Duration.ofMinutes(2));
        long charged = (MemoryBudget.HEAP.cached() - others) / ENTRIES;
        long full = liveBytes();

        site.purge(new Purge.All());
        site.pass(Duration.ofSeconds(1));

        assertThat(MemoryBudget.HEAP.cached()).isEqualTo(others);
        assertThat((full - liveBytes()) / ENTRIES).isBetween((long) BODY.length(), charged);
        assertThat(charged).isLessThanOrEqualTo(MOST_BYTES);
    }

    private static long liveBytes() throws JMException {
        String histogram = (String) ManagementFactory.getPlatformMBeanServer()
                .invoke(
                        new ObjectName("com.sun.management:type=DiagnosticCommand"),
                        "gcClassHistogram",
                        new Object[] {new String[0]},
                        new String[] {String[].class.getName()});
        return CLASS_LINE
                .matcher(histogram)
                .results()
                .mapToLong(line -> Long.parseLong(line.group(1)))
                .sum();
    }
}
