package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.cgi;
import static dev.gangway.pgi.Pages.inMode;
import static dev.gangway.pgi.Pages.isAlive;
import static dev.gangway.pgi.Pages.meanwhile;
import static dev.gangway.pgi.Pages.python;
import static dev.gangway.pgi.Pages.runs;
import static dev.gangway.pgi.Pages.settings;
import static dev.gangway.pgi.Pages.shell;
import static dev.gangway.testing.Patience.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.pgi.settings.Mode;
import dev.gangway.testing.Checkout;
import dev.gangway.testing.Gangway;
import java.io.IOException;
import java.net.Socket;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The five modes, negotiation, and what becomes of workers. */
class ModesTest {
    private static final String TELLS = "response.html('{}:{}', os.getpid(), request.args['n'])";

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    settings(
                            "twice-cgi twice-single twice-nonpersist twice-normal twice-wide haggler stubborn plain environment raw deaf stray"
                                    + " recycled edited pooled quoting dying patient hasty",
                            "",
                            """
                    [porthole.haggler]
                    mode = "normal"
                    [porthole.environment]
                    env = { COLOUR = "grün" }
                    [porthole.hasty]
                    workers = 1
                    [porthole.pooled]
                    workers = 2
                    """))
            .with("portholes/cgi.cgi", cgi("Content-Type: text/html", "printf %s \"$$:${PGI_REQUEST##*=}\""))
            .with(
                    "portholes/haggler",
                    """
                    #!/bin/sh
                    for mode in warp wide PGI_Normal; do
                      printf 'pgi_mode: %s\\r\\r' $mode; read -r _ status; read -r _; said="$said$status"
                    done
                    while read -r line && [ ${#line} -gt 1 ]; do :; done
                    printf 'Content-\\r Length: 15\\r\\r%s' "$said"
                    """)
            .with("portholes/stubborn", "#!/bin/sh\nprintf 'PGI-Mode: warp\\n\\n'; read -r _\n")
            .with("portholes/plain", cgi("Content-Type: text/html", "echo hello"))
            .with(
                    "portholes/environment",
                    shell(
                            "nonpersist",
                            "block; printf 'Content-Type: text/plain\\n\\n'; tr '\\0' '\\n' </proc/$$/environ | sort; pwd"))
            .with("portholes/raw", shell("nonpersist", "printf 'Content-Type: text/plain\\n\\n'; cat"))
            .with("portholes/deaf", shell("wide", "while block; do printf 'Content-Length: 9\\n\\n%9s' $$; done"))
            .with("portholes/stray", shell("wide", "while block; do printf 'Content-Length: 9\\n\\n%9sextra' $$; done"))
            .with("portholes/recycled", shell("wide", "block; printf 'Content-Length: 2\\n\\nok'; block"))
            .with(
                    "portholes/hasty",
                    "#!/bin/sh\nprintf 'PGI-Mode: wide\\n\\nContent-Length: 2\\n\\nokextra'; cat >/dev/null\n")
            .with("portholes/edited", python("response.html('old {}', os.getpid())"))
            .with("portholes/pooled", python("wait_for('go'); response.html('{}', os.getpid())"))
            .with("portholes/quoting.cgi", cgi("Content-Type: text/html", "printf '<pgi-include pgi-name=\"wide\"/>'"))
            .with(
                    "portholes/patient.cgi",
                    cgi(
                            "Content-Type: text/html",
                            "touch ../begun; until [ -e ../left ]; do sleep 0.01; done; wc -c >../count"))
            .with("portholes/dying", "#!/bin/sh\necho 'cannot find my database' >&2\nexit 3\n");

    static {
        for (Mode mode : Mode.values()) {
            String key = mode.key();
            GANGWAY.with(
                    "portholes/twice-" + key + ".html",
                    "<pgi-include pgi-name='%s' n='1'/>:<pgi-include pgi-name='%1$s' n='2'/>".formatted(key));
            if (mode != Mode.CGI) {
                GANGWAY.with("portholes/" + key + ".py", inMode(key, TELLS));
            }
        }
    }

    /** The pid and the argument that each of two includes saw. */
    private static List<String> twice(String mode) {
        return List.of(GANGWAY.get("/twice-" + mode).ok().split(":", -1));
    }

    @ParameterizedTest
    @ValueSource(strings = {"cgi", "single"})
    void onceAPageEveryIncludeGetsOneOutput(String mode) {
        List<String> page = twice(mode);
        assertThat(page).containsExactly(page.get(0), "1", page.get(0), "1");
        assertThat(twice(mode).get(0)).isNotEqualTo(page.get(0));
    }

    @Test
    void nonpersistHasAProcessForEachInclude() {
        List<String> page = twice("nonpersist");
        assertThat(List.of(page.get(1), page.get(3))).containsExactly("1", "2");
        assertThat(page.get(0)).isNotEqualTo(page.get(2));
        eventually(
                () -> assertThat(isAlive(page.get(0)) || isAlive(page.get(2))).isFalse());
    }

    @Test
    void normalLivesForOnePage() {
        List<String> page = twice("normal");
        assertThat(page).containsExactly(page.get(0), "1", page.get(0), "2");
        eventually(() -> assertThat(isAlive(page.get(0))).isFalse());
    }

    @Test
    void wideLivesAcrossPages() {
        Set<String> pids = new HashSet<>();
        for (int i = 0; i < 10; i++) {
            List<String> page = twice("wide");
            assertThat(List.of(page.get(1), page.get(3))).containsExactly("1", "2");
            pids.addAll(List.of(page.get(0), page.get(2)));
        }
        assertThat(pids).hasSizeLessThanOrEqualTo(4).allMatch(Pages::isAlive);
    }

    @Test
    void aPoolHasAsManyWorkersAsItsSettingSays() {
        var pages = Stream.generate(() -> meanwhile(() -> GANGWAY.get("/pooled").ok()))
                .limit(6)
                .toList();
        eventually(() -> assertThat(runs(GANGWAY, "pooled")).isEqualTo(2));
        GANGWAY.with("go", "");
        assertThat(pages.stream().map(CompletableFuture::join).distinct()).hasSize(2);
    }

    @Test
    void aPortholeMayAskAgainAfterWont() {
        assertThat(GANGWAY.get("/haggler").ok()).isEqualTo("wont\rwont\rwill\r");
    }

    @Test
    void aFailedNegotiationSaysWhatToDo() {
        assertThat(GANGWAY.get("/stubborn").status()).isEqualTo(502);
        GANGWAY.awaitLog("porthole stubborn", "asked for mode \"warp\"", "ask for single");
        assertThat(GANGWAY.get("/plain").status()).isEqualTo(502);
        GANGWAY.awaitLog("porthole plain", "did not start with PGI-Mode", "NAME.cgi");
    }

    @Test
    void theProcessEnvironmentHoldsNothingOfAVisitors() {
        String kits = Checkout.DISTRIBUTION.resolve("share/kits").toString();
        assertThat(GANGWAY.get("/environment?secret", "Cookie: a=b").ok().lines())
                .containsExactly(
                        "COLOUR=grün",
                        "LANG=C.UTF-8",
                        "PATH=/usr/local/bin:/usr/bin:/bin",
                        "PERL5LIB=" + kits,
                        "PGI_REVISION=1",
                        "PYTHONPATH=" + kits,
                        GANGWAY.site().resolve("portholes").toString());
    }

    @Test
    void theRequestIsOneBlockAndThenTheBody() {
        String wire = GANGWAY.client()
                .post("/raw/a%20b?x=%41", "k=v", "Authorization: Basic eA==", "Accept-Encoding: gzip")
                .ok();
        assertThat(wire)
                .startsWith("pgi-revision: 1\r\npgi-request: pgi-path=raw&pgi-key=raw&pgi-id=p\r\npgi-get-sales: 1\r\n")
                .contains(
                        "\nrequest-method: POST\r",
                        "\nscript-name: /raw\r",
                        "\npath-info: /a b\r",
                        "\nquery-string: x=%41\r")
                .doesNotContain("authorization", "accept-encoding")
                .endsWith("content-length: 3\r\n\r\nk=v");
        assertThat(GANGWAY.get("/raw/a%0Ab").status()).isEqualTo(400);
    }

    @Test
    void aWorkerThatDoesNotOwnUpToABodyIsNotUsedAgain() {
        String first = GANGWAY.get("/deaf").ok();
        assertThat(GANGWAY.client().post("/deaf", "a=1").ok()).isEqualTo(first);
        assertThat(GANGWAY.get("/deaf").ok()).isNotEqualTo(first);
        eventually(() -> assertThat(isAlive(first)).isFalse());
    }

    @Test
    void aPortholeThatAnswersWithoutReadingALargeBodyDoesNotDeadlock() {
        byte[] body = "x".repeat(1 << 20).getBytes(UTF_8);
        assertThat(GANGWAY.client().send("POST", "/recycled", body).ok()).isEqualTo("ok");
    }

    @Test
    void aRunKeepsItsBodyIfTheVisitorLeaves() throws IOException {
        try (Socket visitor = GANGWAY.client().connect()) {
            visitor.getOutputStream()
                    .write(("POST /patient HTTP/1.0\r\nContent-Length: 2000000\r\n\r\n" + "x".repeat(2_000_000))
                            .getBytes(UTF_8));
            eventually(() -> assertThat(GANGWAY.site().resolve("begun")).exists());
        }
        eventually(() -> assertThat(GANGWAY.server().out()).contains("/patient HTTP/1.0\" 499"));
        GANGWAY.with("left", "");
        eventually(() -> assertThat(GANGWAY.site().read("count")).isEqualTo("2000000\n"));
    }

    @Test
    void strayOutputRetiresAWorker() {
        String first = GANGWAY.get("/stray").ok();
        assertThat(GANGWAY.get("/stray").ok()).matches(" *\\d+").isNotEqualTo(first);
    }

    @Test
    void aWorkerThatExitsAsARequestArrivesCostsNoPage() {
        for (int i = 0; i < 8; i++) {
            assertThat(GANGWAY.get("/recycled").ok()).isEqualTo("ok");
        }
    }

    @Test
    void aWorkerThatAnswersBeforeItIsAskedStillGivesUpItsSeat() {
        for (int i = 0; i < 3; i++) {
            assertThat(GANGWAY.get("/hasty").ok()).isEqualTo("ok");
        }
    }

    @Test
    void anEditRetiresTheWorkers() {
        String pid = GANGWAY.get("/edited").ok().substring("old ".length());
        GANGWAY.with("portholes/edited", python("response.html('new')"));
        eventually(() -> assertThat(GANGWAY.get("/edited").ok()).isEqualTo("new"));
        eventually(() -> assertThat(isAlive(pid)).isFalse());
    }

    @Test
    void cgiOutputCannotInclude() {
        assertThat(GANGWAY.get("/quoting").ok()).isEqualTo("<pgi-include pgi-name=\"wide\"/>");
    }

    @Test
    void aPortholeThatKeepsDyingIsBackedOffFromAndRecovers() {
        eventually(() -> {
            assertThat(GANGWAY.get("/dying").status()).isEqualTo(502);
            assertThat(GANGWAY.log()).contains("it keeps dying");
        });
        GANGWAY.awaitLog("porthole dying: stderr: cannot find my database");
        GANGWAY.awaitLog("porthole dying", "exited with status 3");
        GANGWAY.with("portholes/dying", python("response.html('mended')"));
        eventually(() -> assertThat(GANGWAY.get("/dying").text()).isEqualTo("mended"));
    }
}
