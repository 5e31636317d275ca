package dev.gangway.front;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gangway.api.site.Limits;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Patience;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The minute for which a client may stall. Every stall is begun at once, so that the minute is spent once. */
class StallTest {
    private static final int LARGE = 64 << 20;
    private static final int SIP = 8 << 20;
    private static final String SETTINGS =
            """
            route = [
              { path = "/upload", cgi = "cgi-bin", gopher = true },
              { path = "/large", files = "large", gopher = true },
            ]
            [listen]
            http = 0
            fastcgi = 0
            ajp = 0
            gopher = 0
            """
                    + AjpTalk.SETTINGS;

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(SETTINGS)
            .with("cgi-bin/echo", "#!/bin/sh\nprintf 'Content-Type: text/plain\\n\\n'\nexec cat\n")
            .with("large/.keep", "");

    private final Map<String, Talk> talks = new HashMap<>();

    private Talk begin(String listener, String name, String octets) throws IOException {
        Talk talk = new Talk(GANGWAY.port(listener));
        talks.put(name, talk);
        return talk.send(octets);
    }

    private static String large(String name) throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(
                GANGWAY.site().resolve("large/" + name + ".zip").toFile(), "rw")) {
            file.setLength(LARGE);
        }
        return "/large/" + name + ".zip";
    }

    @AfterEach
    void close() throws IOException {
        for (Talk talk : talks.values()) {
            talk.close();
        }
    }

    @Test
    @Timeout(value = 5, unit = TimeUnit.MINUTES)
    void aMinuteOfSilenceEndsAnUploadOrADownloadButASlowOneGoesOn() throws Exception {
        String upload = "/upload/echo";
        Instant start = Instant.now();
        Talk slowUpload = begin("http", "slow upload", Talk.head("POST " + upload, "Content-Length: 3") + "a");
        Talk slowDownload = begin("http", "slow download", Talk.head("GET " + large("slow"), "Connection: close"));
        Talk http = begin("http", "http upload", Talk.head("POST " + upload, "Content-Length: 9") + "abc");
        Talk ajp = begin(
                "ajp",
                "ajp upload",
                AjpTalk.post(upload, "", AjpTalk.SECRET, "Content-Length", "9") + AjpTalk.packet("\0\3abc"));
        Talk fastCgi = begin(
                "fastcgi",
                "fastcgi upload",
                FastCgiTalk.head(1, "POST", upload, "CONTENT_LENGTH=9")
                        + FastCgiTalk.record(FastCgiTalk.STDIN, 1, "abc"));
        Talk gopher = begin("gopher", "gopher upload", upload + "\t+\t1\r\n+9\r\nabc");
        begin("http", "http", Talk.head("GET " + large("http")));
        begin("ajp", "ajp", AjpTalk.get(large("ajp"), ""));
        begin("fastcgi", "fastcgi", FastCgiTalk.get(1, large("fastcgi"), "REQUEST_URI=/large/fastcgi.zip"));
        begin("gopher", "gopher", large("gopher") + "\r\n");

        Thread.sleep(Limits.STALL_TIME.dividedBy(2).toMillis());
        slowUpload.send("b");
        slowDownload.in.skipNBytes(SIP);
        // The access log has a line for each request that has ended.
        await().atMost(Patience.LIMIT)
                .until(() -> GANGWAY.server().out().contains("HTTP/1.1\" ")
                        || GANGWAY.server().out().contains("/large/"));
        assertThat(Duration.between(start, Instant.now())).isGreaterThanOrEqualTo(Limits.STALL_TIME);

        assertThat(http.reply().status()).isEqualTo(408);
        assertThat(AjpTalk.answer(ajp).status()).isEqualTo(408);
        assertThat(FastCgiTalk.response(fastCgi, 1)).startsWith("Status: 408");
        assertThat(gopher.rest()).startsWith("--");
        for (String listener : List.of("http", "ajp", "fastcgi", "gopher")) {
            Patience.eventually(() -> assertThat(GANGWAY.server().out()).contains("/large/" + listener));
            assertThat(talks.get(listener).rest().length()).as(listener).isBetween(1, LARGE / 2);
        }
        assertThat(slowUpload.send("c").reply().ok()).isEqualTo("abc");
        assertThat(slowDownload.in.transferTo(OutputStream.nullOutputStream())).isGreaterThan(LARGE - SIP);
    }
}
