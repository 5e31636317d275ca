package dev.gangway.cgi;

import static dev.gangway.cgi.Scripts.ENV;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A folder that holds programs and plain files side by side. */
class IndexAndStaticTest {
    private static final String SECRET = "the source";

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    """
                    listen = { http = 0, fastcgi = 0 }
                    cgi = { roots = ["app"], index = ["index.cgi", "index.sh", "start.txt"], interpreters = { sh = "/bin/sh" } }
                    route = [
                      { path = "/app", cgi = "app", static = true, deny = ["data", "setup.sh"], linked-folders = ["shared"] },
                      { path = "/styles", cgi = "app", static = ["css"] },
                      { path = "/bare", cgi = "app", index = [] },
                      { path = "/site", cgi = ".", static = true },
                      { path = "/one", cgi = "app/a.css", static = true },
                      { host = "rooted", path = "/", files = "shared" },
                    ]
                    """)
            .with("app/index.cgi", ENV)
            .with("app/index.sh", "exit")
            .with("app/second/index.sh", "printf 'A: 1\\n\\nsecond'")
            .with("app/plain/start.txt", "start")
            .with("app/html/index.html", "html")
            .with("app/a.css", "p {}")
            .with("app/a.shtml", "not sh")
            .with("app/setup.sh", "printf 'A: 1\\n\\n" + SECRET + "'")
            .with("app/data/page.txt", SECRET)
            .with("app/closed/.htaccess", "Require all denied\n")
            .with("shared/logo.png", "logo")
            .with("outside/a.txt", SECRET);

    private static final Folder SITE = GANGWAY.site();

    @BeforeAll
    static void layOut() throws IOException {
        for (String name : List.of("a.sh", "b.sh", "a.SH", "a.sh~", "a.sh.bak", "#a.sh#", "a.cgi", ".env", "grouped")) {
            SITE.write("app/" + name, SECRET);
        }
        SITE.write("app/lib.inc", "\ufeff<?php " + SECRET).write("app/unrun", "#!/bin/sh\n" + SECRET);
        Files.setPosixFilePermissions(SITE.resolve("app/unrun"), PosixFilePermissions.fromString("rw-r--r--"));
        Files.setPosixFilePermissions(SITE.resolve("app/grouped"), PosixFilePermissions.fromString("rw-r-xr--"));
        Files.createLink(SITE.resolve("app/hard.txt"), SITE.resolve("app/b.sh"));
        Files.createDirectory(SITE.resolve("app/trap"));
        for (String link : List.of(
                "soft.txt=a.sh",
                "trap/index.html=../a.sh",
                "alias=data",
                "page.txt=data/page.txt",
                "again.sh=setup.sh",
                "lib=../shared",
                "out=../outside",
                "out.txt=../outside/a.txt")) {
            String[] ends = link.split("=", 2);
            Files.createSymbolicLink(SITE.resolve("app/" + ends[0]), Path.of(ends[1]));
        }
    }

    @Test
    void folderRunsItsFirstIndex() {
        assertThat(Scripts.variables(GANGWAY.client().post("/app/?q=1", "a=1")))
                .containsEntry("SCRIPT_NAME", "/app/index.cgi")
                .containsEntry("REQUEST_URI", "/app/?q=1")
                .containsEntry("CONTENT_LENGTH", "3")
                .doesNotContainKey("PATH_INFO");
        assertThat(GANGWAY.get("/app/second/").ok()).isEqualTo("second");
        assertThat(GANGWAY.get("/app/plain/").ok()).isEqualTo("start");
        assertThat(GANGWAY.get("/app/html/").ok()).isEqualTo("html");
        assertThat(GANGWAY.get("/bare/").status()).isEqualTo(403);
    }

    @Test
    void folderGetsItsSlash() {
        Reply reply = GANGWAY.get("/app?q=1");

        assertThat(reply.status() + " " + reply.header("Location")).isEqualTo("301 /app/?q=1");
        assertThat(GANGWAY.client().post("/app/second", "a=1").status()).isEqualTo(308);
    }

    @Test
    void folderThatAFrontEndNamesHasAnIndexToo() {
        String server = "root %s/app; include /etc/nginx/fastcgi_params; location / { fastcgi_pass %s; }";
        try (Nginx nginx = new Nginx("", server.formatted(SITE.path(), GANGWAY.address("fastcgi")))) {
            assertThat(Scripts.variables(nginx.get("/"))).containsEntry("SCRIPT_NAME", "/index.cgi");
            assertThat(nginx.get("/second").header("Location")).endsWith("/second/");
            assertThat(nginx.get("/second/").ok()).isEqualTo("second");
        }
    }

    @Test
    void documentRootIsTheTopFilesRouteOrElseTheProgramsFolder() {
        assertThat(Scripts.variables(GANGWAY.get("/app/index.cgi/x")))
                .containsEntry("DOCUMENT_ROOT", SITE.resolve("app").toString())
                .doesNotContainKey("PATH_TRANSLATED");
        assertThat(Scripts.variables(GANGWAY.get("/app/index.cgi/x", "Host: rooted")))
                .containsEntry("DOCUMENT_ROOT", SITE.resolve("shared").toString())
                .containsEntry("PATH_TRANSLATED", SITE.resolve("shared/x").toString());
    }

    @Test
    void plainFilesAreServedAsByAFilesRoute() {
        Reply whole = GANGWAY.get("/app/a.css");

        assertThat(whole.ok()).isEqualTo("p {}");
        assertThat(whole.header("Content-Type")).startsWith("text/css");
        assertThat(GANGWAY.get("/app/a.css", "If-None-Match: " + whole.header("ETag"))
                        .status())
                .isEqualTo(304);
        assertThat(GANGWAY.get("/app/a.css", "Range: bytes=2-").text()).isEqualTo("{}");
        assertThat(GANGWAY.client().post("/app/a.css", "").status()).isEqualTo(405);
        assertThat(GANGWAY.get("/app/a.shtml").ok()).isEqualTo("not sh");
        assertThat(GANGWAY.get("/app/lib/logo.png").ok()).isEqualTo("logo");
        assertThat(GANGWAY.get("/styles/a.css").ok()).isEqualTo("p {}");
    }

    @ParameterizedTest
    @CsvSource({
        "/app/a.SH, 403",
        "/app/a.sh~, 403",
        "/app/a.sh.bak, 403",
        "/app/%23a.sh%23, 403",
        "/app/a.cgi, 403",
        "/app/lib.inc, 403",
        "/app/unrun, 403",
        "/app/soft.txt, 403",
        "/app/hard.txt, 403",
        "/app/trap/, 403",
        "/app/.env, 404",
        "/app/a.css/x, 404",
        "/app/a.css/, 404",
        "/app/out/a.txt, 403",
        "/app/out.txt, 404",
        "/app/data, 404",
        "/app/data/page.txt, 404",
        "/app/alias/page.txt, 404",
        "/app/page.txt, 404",
        "/app/setup.sh/x, 404",
        "/app/again.sh, 404",
        "/styles/plain/start.txt, 403",
        "/styles/lib/logo.png, 403",
        "/bare/a.css, 403",
        "/one, 403",
        "/site/gangway.toml, 404",
        "/site/state/process-groups, 404"
    })
    void withholds(String target, int status) {
        assertThat(GANGWAY.get(target).status()).isEqualTo(status);
    }

    /** Root may run it, and another owner may not. */
    @Test
    void withholdsAFileWithAnyRunBit() {
        assertThat(GANGWAY.get("/app/grouped").status()).isIn(403, 502);
    }

    @Test
    void checkWarnsOfAnHtaccessThatNoLongerGuards() {
        Run check = Run.gangway("check", SITE.path());

        assertThat(check.out() + check.err()).contains("app/closed", "add the folder to the route's deny");
    }
}
