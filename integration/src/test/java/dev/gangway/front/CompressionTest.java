package dev.gangway.front;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Apache;
import dev.gangway.testing.Browser;
import dev.gangway.testing.Client;
import dev.gangway.testing.FrontEnd;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openqa.selenium.By;
import org.openqa.selenium.chrome.ChromeDriver;

/** Routes with {@code compress}, as real clients get them through front ends that have their own compression turned on. */
class CompressionTest {
    private static final String GZIP = "Accept-Encoding: gzip";
    private static final String NUMBERS =
            IntStream.rangeClosed(1, 20_000).mapToObj(i -> i + "\n").collect(joining());
    private static final String PAGE = "<p id=first>live</p><pre>" + NUMBERS + "</pre><p id=last>live</p>";

    /** The test writes the file that this waits for only once the browser has shown what comes before. */
    private static final String AWAIT = "until [ -e \"../$QUERY_STRING\" ]; do sleep 0.02; done";

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    """
                    listen = { http = 0, fastcgi = 0, ajp = 0, gopher = 0 }
                    ajp.secret = "a secret for this test"
                    route = [
                      { path = "/page", page = "layout", compress = true },
                      { path = "/streamed", page = "streamed", stream = true, compress = true },
                      { path = "/cgi-bin", cgi = "cgi-bin", compress = true },
                      { path = "/files", files = "files", compress = true, gopher = true },
                      { path = "/off", files = "files" },
                    ]
                    """)
            .with("files/numbers.txt", NUMBERS)
            .with(
                    "portholes/layout.html",
                    "<p id=first>%s</p><pre>%s</pre><p id=last>%1$s</p>".formatted(include("live"), include("numbers")))
            .with("portholes/numbers.html", NUMBERS)
            .with("portholes/live.cgi", script("Content-Type: text/html", "printf live"))
            .with("portholes/streamed.html", "<p id=early>early</p>" + include("late"))
            .with("portholes/late.cgi", script("Content-Type: text/html", AWAIT + "; printf '<p id=late>late</p>'"))
            .with("cgi-bin/numbers", script("Content-Type: text/plain", "seq 20000"))
            .with("cgi-bin/encoded", script("Content-Type: text/plain\\nContent-Encoding: gzip", "seq 20000 | gzip"))
            .with("cgi-bin/redirect", script("Location: /files/numbers.txt", ""))
            .with(
                    "cgi-bin/events",
                    script(
                            "Content-Type: text/event-stream\\nX-Accel-Buffering: no",
                            "printf 'data: first\\n\\n'; " + AWAIT));

    private static Map<String, FrontEnd> fronts;

    private static String include(String key) {
        return "<pgi-include pgi-name=" + key + "></pgi-include>";
    }

    private static String script(String head, String body) {
        return "#!/bin/sh\nprintf '" + head + "\\n\\n'\n" + body + "\n";
    }

    @BeforeAll
    static void startTheFrontEnds() {
        fronts = Map.of(
                "nginx",
                Nginx.with(port -> "gzip on; gzip_types *;\n" + FrontEnd.printed("nginx", GANGWAY, "fastcgi", port)),
                "apache",
                deflatingApache("fastcgi"),
                "ajp",
                deflatingApache("ajp"));
    }

    private static Apache deflatingApache(String listener) {
        return Apache.with(port -> "SetOutputFilter DEFLATE\n" + FrontEnd.printed("apache", GANGWAY, listener, port));
    }

    @AfterAll
    static void stopTheFrontEnds() {
        fronts.values().forEach(FrontEnd::close);
    }

    private static Client visitor(String way) {
        return way.equals("http") ? GANGWAY.client() : fronts.get(way).client();
    }

    private static String curl(String url) {
        return Run.of("curl", "-sSf", "--noproxy", "*", "--compressed", url)
                .succeeds()
                .out();
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "nginx", "apache", "ajp"})
    void everyKindOfResponseIsCompressedExactlyOnce(String way) throws IOException {
        for (String path :
                List.of("/page", "/files/numbers.txt", "/cgi-bin/numbers", "/cgi-bin/encoded", "/cgi-bin/redirect")) {
            String plain = path.equals("/page") ? PAGE : NUMBERS;
            assertThat(curl(visitor(way).url(path))).as(path).isEqualTo(plain);

            Reply reply = visitor(way).get(path, GZIP);
            assertThat(reply.headers("Content-Encoding")).as(path).containsExactly("gzip");
            byte[] inflated = new GZIPInputStream(new ByteArrayInputStream(reply.bytes())).readAllBytes();
            assertThat(new String(inflated, UTF_8)).as(path).isEqualTo(plain);
            if (!path.equals("/cgi-bin/encoded")) {
                assertThat(reply.headers("Vary")).as(path).containsExactly("Accept-Encoding");
                assertThat(visitor(way).get(path).ok()).as(path).isEqualTo(plain);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"nginx", "apache", "ajp"})
    void theFrontEndPassesGangwaysOwnBytesAndTagOn(String way) {
        Reply direct = GANGWAY.get("/files/numbers.txt", GZIP);
        Reply reply = visitor(way).get("/files/numbers.txt", GZIP);
        assertThat(reply.bytes()).isEqualTo(direct.bytes());
        assertThat(reply.header("ETag")).isEqualTo(direct.header("ETag")).startsWith("W/");

        Reply again = visitor(way).get("/files/numbers.txt", GZIP, "If-None-Match: " + reply.header("ETag"));
        assertThat(again.status() + again.header("ETag")).isEqualTo(304 + reply.header("ETag"));

        Reply head = visitor(way).send("HEAD", "/files/numbers.txt", null, GZIP);
        assertThat(head.headers("Content-Encoding")).containsExactly("gzip");
    }

    @ParameterizedTest
    @ValueSource(strings = {"http", "nginx", "apache", "ajp"})
    void aRangeIsOfPlainBytes(String way) {
        Reply part = visitor(way).get("/files/numbers.txt", GZIP, "Range: bytes=2-1001");
        assertThat(part.status() + part.text()).isEqualTo(206 + NUMBERS.substring(2, 1002));
    }

    @Test
    void aTagThatApacheGaveOutBeforeTheKeyWasSetStillMatches() {
        String tag = visitor("apache").get("/off/numbers.txt", GZIP).header("ETag");
        assertThat(tag).endsWith("-gzip\"");
        assertThat(visitor("apache")
                        .get("/files/numbers.txt", GZIP, "If-None-Match: " + tag)
                        .status())
                .isEqualTo(304);
    }

    @Test
    void gopherGetsPlainBytes() {
        assertThat(curl("gopher://" + GANGWAY.address("gopher") + "/9/files/numbers.txt"))
                .isEqualTo(NUMBERS);
    }

    @Test
    void chromiumReadsJoinedPagesAndSeesStreamsAsTheyCome() {
        try (Browser browser = new Browser()) {
            ChromeDriver driver = browser.driver();
            for (String way : List.of("nginx", "apache")) {
                driver.get(visitor(way).url("/page"));
                assertThat(driver.findElement(By.id("last")).getText()).isEqualTo("live");
                assertThat(driver.executeScript("return document.querySelector('pre').textContent"))
                        .isEqualTo(NUMBERS);

                Object start = driver.executeAsyncScript(
                        """
                        const [url, done] = arguments;
                        fetch(url).then(async response => {
                          const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
                          let text = '';
                          while (!text.includes('</p>')) text += (await reader.read()).value;
                          window.reader = reader;
                          done(response.headers.get('Content-Encoding') + text);
                        });""",
                        "/streamed?" + way);
                assertThat(start).isEqualTo("gzip<p id=early>early</p>");
                assertThat(driver.executeAsyncScript(
                                """
                                const [url, done] = arguments;
                                const events = new EventSource(url);
                                events.onmessage = event => { events.close(); done(event.data); };""",
                                "/cgi-bin/events?" + way))
                        .isEqualTo("first");

                GANGWAY.with(way, "");
                assertThat(
                                driver.executeAsyncScript(
                                        """
                                const [done] = arguments;
                                (async () => {
                                  let text = '';
                                  for (let next; !(next = await reader.read()).done; ) text += next.value;
                                  done(text);
                                })();"""))
                        .isEqualTo("<p id=late>late</p>");
            }
        }
    }
}
