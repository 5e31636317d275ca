package dev.gangway.front;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Reply;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The ways to a guarded route that the simulation lacks: real programs, files, Gopher and the listeners. The front end is at 127.0.0.1. */
class GuardedWaysTest {
    private static final String[] ADMIN = {"X-User: ann", "X-Groups: admin"};
    private static final String[] CLERK = {"X-User: bob"};

    /** This program leaves a file in the site's folder whenever it runs. */
    private static final String SECRET =
            """
            #!/bin/sh
            : > "${0%/*}/../ran"
            printf 'Content-Type: text/plain\\nCache-Control: public, max-age=60\\n\\nsecret'
            """;

    private static final String REDIRECT = "#!/bin/sh\nprintf 'Location: /admin\\n\\n'\n";

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    """
            listen = { http = 0, gopher = 0, fastcgi = 0, trusted-proxies = ["127.0.0.1"] }
            identity = { user = "HTTP_X_USER", groups = "HTTP_X_GROUPS", login = "/start?rd={url}" }
            gopher.root = "hole"
            cgi.roots = ["named"]
            route = [
              { path = "/admin", cgi = "bin/secret", gopher = true, require = "pr(g-class-admin)" },
              { path = "/papers", files = "papers", gopher = true, require = "pr(g-class-admin)" },
              { path = "/strangers", files = "papers", gopher = true, require = "!pr(g-user-*)" },
              { path = "/away", cgi = "bin/away", gopher = true },
              { path = "/cached", cgi = "bin/away", cache = true, lifetime = "1h", stale = "1h" },
              { path = "/page", page = "away" },
              { path = "/including", page = "including" },
              { path = "/who", cgi = "bin/who", cache = true },
            ]
            """)
            .with("bin/secret", SECRET)
            .with("named/secret", SECRET)
            .with("bin/away", REDIRECT)
            .with("portholes/away.cgi", REDIRECT)
            .with("portholes/including.html", "<pgi-include pgi-src=/away>closed</pgi-include>")
            .with(
                    "bin/who",
                    """
                    #!/bin/sh
                    printf 'Content-Type: text/plain\\nCache-Control: public, max-age=60\\nVary: X-User, X-Groups\\n\\n'
                    printf '[%s|%s]' "$HTTP_X_USER" "$HTTP_X_GROUPS"
                    """)
            .with("papers/pay.txt", "secret")
            .with("papers/old/index.html", "secret")
            .with("hole/about.txt", "");

    private final Path ran = GANGWAY.site().path().resolve("ran");

    @BeforeEach
    void forgetRuns() throws IOException {
        Files.deleteIfExists(ran);
    }

    @ParameterizedTest
    @ValueSource(strings = {"/away", "/cached"})
    void aLocalRedirectPassesTheGuardEachTime(String path) throws IOException {
        for (int i = 0; i < 2; i++) {
            assertThat(GANGWAY.get(path, CLERK).status()).isEqualTo(403);
            assertThat(GANGWAY.get(path).header("Location")).isEqualTo("/start?rd=%2F" + path.substring(1));
            assertThat(ran).doesNotExist();

            Reply admitted = GANGWAY.get(path, ADMIN);
            assertThat(admitted.ok()).isEqualTo("secret");
            assertThat(admitted.header("Cache-Control")).isEqualTo("private, max-age=60");
            Files.delete(ran);
        }
    }

    @Test
    void aPortholesRedirectIsLeftToTheBrowser() {
        Reply reply = GANGWAY.get("/page", CLERK);
        assertThat(reply.status() + " " + reply.header("Location")).isEqualTo("302 /admin");
        assertThat(ran).doesNotExist();
    }

    @Test
    void aLocalRedirectOfAnIncludedProgramPassesTheGuard() {
        assertThat(GANGWAY.get("/including", CLERK).ok()).isEqualTo("closed");
        assertThat(ran).doesNotExist();
        assertThat(GANGWAY.get("/including", ADMIN).ok()).isEqualTo("secret");
    }

    @Test
    void gophersVisitorsAreStrangers() throws IOException {
        for (String line : List.of(
                "/admin", "/away", "/papers/pay.txt", "/papers/old", "/admin\t+", "/admin\t!", "/papers/old\t$")) {
            assertThat(byGopher(line)).as(line).matches("(?s)(3|--).*").doesNotContain("secret", "/start");
        }
        assertThat(ran).doesNotExist();
        assertThat(byGopher("/strangers/pay.txt")).startsWith("secret");
    }

    @Test
    void aRefusalTellsNothingOfAGuardedFile() {
        Reply admitted = GANGWAY.get("/papers/pay.txt", ADMIN);
        assertThat(admitted.ok()).isEqualTo("secret");
        assertThat(admitted.header("Cache-Control")).isEqualTo("private");

        assertThat(List.of(
                        GANGWAY.get("/papers/pay.txt", CLERK),
                        GANGWAY.get("/papers/pay.txt", CLERK[0], "If-None-Match: " + admitted.header("ETag")),
                        GANGWAY.get("/papers/pay.txt", CLERK[0], "Range: bytes=0-1"),
                        GANGWAY.client().send("HEAD", "/papers/pay.txt", null, CLERK),
                        GANGWAY.get("/who/..//%70apers/pay.txt", CLERK),
                        GANGWAY.get("/papers/old", CLERK),
                        GANGWAY.get("/papers/missing", CLERK)))
                .allSatisfy(refused -> {
                    assertThat(refused.status()).isEqualTo(403);
                    assertThat(refused.header("ETag") + refused.header("Last-Modified"))
                            .isEmpty();
                });
    }

    @Test
    void aProgramThatTheFrontEndNamesPassesTheGuardOfItsPath() {
        Map<String, String> variables = new HashMap<>(Map.of(
                "SCRIPT_NAME",
                "/admin/tool",
                "SCRIPT_FILENAME",
                GANGWAY.site().path().resolve("named/secret").toString()));
        assertThat(GANGWAY.getByFastCgi("/admin/tool", variables)).contains("Location: /start?rd=%2Fadmin%2Ftool");
        variables.put("HTTP_X_USER", "bob");
        assertThat(GANGWAY.getByFastCgi("/admin/tool", variables)).startsWith("Status: 403");
        assertThat(ran).doesNotExist();

        variables.put("HTTP_X_GROUPS", "admin");
        assertThat(GANGWAY.getByFastCgi("/admin/tool", variables))
                .contains("Cache-Control: private")
                .endsWith("secret");
        assertThat(ran).exists();
    }

    @Test
    void onlyATrustedProxyCanNameTheVisitorInAHeader() throws IOException {
        String proxied = "PROXY TCP4 %s 192.0.2.2 1234 80\r\n";
        assertThat(seen("127.0.0.1", "", ADMIN)).isEqualTo("200 [ann|admin]");
        assertThat(seen("127.0.0.1", "", CLERK)).isEqualTo("403 [bob|]");
        assertThat(seen("127.0.0.1", proxied.formatted("127.0.0.1"), ADMIN)).isEqualTo("200 [ann|admin]");
        assertThat(seen("127.0.0.1", "", "X-User: bob", "X_Groups: admin", "X.Groups: admin"))
                .isEqualTo("403 [bob|]");
        assertThat(List.of(
                        seen("127.0.0.2", "", ADMIN),
                        seen("127.0.0.2", "", ADMIN[0], ADMIN[1], "X-Forwarded-For: 127.0.0.1"),
                        seen("127.0.0.2", "", "X_User: ann", "X_Groups: admin"),
                        seen("127.0.0.1", "", "X_User: ann", "X_Groups: admin"),
                        seen("127.0.0.1", proxied.formatted("192.0.2.1"), ADMIN)))
                .containsOnly("302 [|]");
    }

    /** Returns the status of a guarded file, and whom a cached program takes the visitor for, on a connection that begins with {@code opening}. */
    private static String seen(String address, String opening, String... headers) throws IOException {
        Socket socket =
                new Socket(InetAddress.getLoopbackAddress(), GANGWAY.port("http"), InetAddress.getByName(address), 0);
        socket.setSoTimeout((int) Patience.LIMIT.toMillis());
        try (Talk talk = new Talk(socket).send(opening)) {
            return talk.ask("GET /papers/pay.txt", headers).reply().status() + " "
                    + talk.ask("GET /who", headers).reply().ok();
        }
    }

    private static String byGopher(String line) throws IOException {
        try (Talk talk = new Talk(GANGWAY.port("gopher"))) {
            return talk.send(line + "\r\n").rest();
        }
    }
}
