package dev.gangway.site;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Reply;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class StaticFilesTest {
    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    """
                    [listen]
                    http = 0
                    [[route]]
                    path = "/files"
                    files = "public"
                    [[route]]
                    path = "/files/deeper"
                    files = "public/sub"
                    """)
            .with("public/digits.txt", "0123456789")
            .with("public/café 1.css", "p {}")
            .with("public/large.bin", "0123456789".repeat(100_000))
            .with("public/sub/index.html", "index")
            .with("public/.env", "secret")
            .with("public/.well-known/security.txt", "contact");

    @Test
    void aFileHasItsTypeAndLength() {
        Reply reply = GANGWAY.get("/files/caf%C3%A9%201.css");
        assertThat(List.of(reply.ok(), reply.header("Content-Type"), reply.header("Content-Length")))
                .containsExactly("p {}", "text/css; charset=utf-8", "4");
        assertThat(GANGWAY.get("/files/large.bin").ok()).isEqualTo("0123456789".repeat(100_000));
        assertThat(GANGWAY.get("/files/.well-known/security.txt").ok()).isEqualTo("contact");
    }

    @Test
    void theLongestRouteWinsByWholeSegments() {
        assertThat(GANGWAY.get("/files/deeper/").ok()).isEqualTo("index");
        assertThat(GANGWAY.get("/files/sub?a=1").header("Location")).isEqualTo("/files/sub/?a=1");
        assertThat(GANGWAY.get("/filesdigits.txt").status()).isEqualTo(404);
    }

    @Test
    void ranges() {
        Reply part = GANGWAY.get("/files/digits.txt", "Range: bytes=2-4");
        assertThat(List.of(part.status(), part.text(), part.header("Content-Range")))
                .containsExactly(206, "234", "bytes 2-4/10");
        assertThat(GANGWAY.get("/files/large.bin", "Range: bytes=-100003").text())
                .hasSize(100_003)
                .startsWith("7890");
        assertThat(GANGWAY.get("/files/digits.txt", "Range: bytes=10-").header("Content-Range"))
                .isEqualTo("bytes */10");
        assertThat(GANGWAY.get("/files/digits.txt", "Range: bytes=2-4", "If-Range: \"other\"")
                        .ok())
                .isEqualTo("0123456789");
        assertThat(GANGWAY.get("/files/digits.txt", "Range: bytes=2-4", "If-Range: " + part.header("ETag"))
                        .text())
                .isEqualTo("234");
    }

    @Test
    void validators() {
        Reply first = GANGWAY.get("/files/digits.txt");
        assertThat(Stream.of(
                                "If-None-Match: \"x\", " + first.header("ETag"),
                                "If-Modified-Since: " + first.header("Last-Modified"),
                                "If-Modified-Since: Mon, 01 Jan 2001 00:00:00 GMT",
                                "If-Modified-Since: yesterday",
                                "If-Match: \"x\"",
                                "If-Unmodified-Since: Mon, 01 Jan 2001 00:00:00 GMT")
                        .map(header -> GANGWAY.get("/files/digits.txt", header).status()))
                .containsExactly(304, 304, 200, 200, 412, 412);
    }

    @Test
    void nothingOutsideTheFolderOrHiddenInItIsServed() throws IOException {
        Files.createSymbolicLink(
                GANGWAY.site().resolve("public/out"), GANGWAY.site().path());
        assertThat(Stream.of(
                                "/.env",
                                "/%2Eenv",
                                "/../gangway.toml",
                                "/%2e%2e%2fgangway.toml",
                                "/out/gangway.toml",
                                "/",
                                "/digits.txt/",
                                "/digits.txt/x")
                        .map(path -> GANGWAY.get("/files" + path).status()))
                .isSubsetOf(400, 404);
        assertThat(GANGWAY.client().post("/files/digits.txt", "").header("Allow"))
                .isEqualTo("GET, HEAD");
    }

    @Test
    void aVisitorCannotForgeALogLine() {
        GANGWAY.get("/files/a%0AERROR%20forged%1B");
        GANGWAY.awaitLog("GET /files/a\\x0aERROR forged\\x1b: 404");
    }
}
