package dev.gangway.site;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Checkout;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** {@code [daemon]}. */
class DaemonSettingsTest {
    private static final String SITE = "[listen]\nhttp = 0\n[[route]]\npath = \"/\"\npage = \"visits\"\n";
    private static final String VISITS =
            "#!/bin/sh\nprintf 'Content-Type: text/html\\nPreferon-Add: g-user-ann\\n\\n%s' \"$PGI_PREFERONS\"";

    /** A folder with two releases of a site, and a link to the first. */
    private static Gangway releases(String settings) throws IOException {
        Gangway gangway = new Gangway("");
        for (String release : List.of("one", "two")) {
            gangway.with(
                            release + "/gangway.toml",
                            settings.replace("TOP", gangway.site().path().toString()))
                    .with(release + "/portholes/visits.cgi", VISITS);
        }
        Files.createSymbolicLink(gangway.site().resolve("current"), Path.of("one"));
        return serve(gangway);
    }

    private static Gangway serve(Gangway gangway) {
        return gangway.start(Server.gangwayCommand("serve", gangway.site().resolve("current")));
    }

    private static void swap(Gangway gangway) {
        Run.of("ln", "-sfn", "two", gangway.site().resolve("current").toString())
                .succeeds();
    }

    @Test
    void stateOutsideTheSiteOutlivesASwapOfItsLink() throws IOException {
        try (Gangway gangway = releases("[daemon]\nstate = \"TOP/kept\"\n" + SITE)) {
            swap(gangway);
            gangway.awaitLog("the edit was applied");
            String cookie = "Cookie: " + gangway.get("/").header("Set-Cookie").split(";", 2)[0];
            assertThat(Run.gangway("status", gangway.site().resolve("current"))
                            .succeeds()
                            .out())
                    .containsPattern("health +ok");
            assertThat(gangway.log()).doesNotContain("WARN", "warning");
            assertThat(serve(gangway).get("/", cookie).ok()).isEqualTo("g-user-ann");
            assertThat(gangway.site().resolve("two/state")).doesNotExist();
        }
    }

    @Test
    void stateInsideASwappedSiteIsWarnedOfBeforeAndAfter() throws IOException {
        try (Gangway gangway = releases(SITE)) {
            gangway.awaitLog("current is a link", "daemon.state");
            swap(gangway);
            gangway.awaitLog("WARN", "current/state is no longer the state folder in use", "one/state");
        }
    }

    @Test
    void aFolderWithOtherFilesIsNotTakenForTheState() {
        try (Gangway gangway = new Gangway("[daemon]\nstate = \".\"\n" + SITE)) {
            for (String command : List.of("check", "serve")) {
                assertThat(Run.gangway(command, gangway.site().path()).err()).contains("which holds other files");
            }
        }
    }

    /** Only root can become another user, so anyone else sees the refusal. */
    @Test
    void becomesItsUserForGoodOnceThePortsAreOpen() throws IOException {
        try (Gangway gangway = new Gangway(
                        "[daemon]\nuser = \"nobody\"\n[listen]\nhttp = \"127.0.13.1:813\"\nadmin = 0\nfastcgi = \"unix:f.sock\"\n[[route]]\npath = \"/\"\ncgi = \"who\"")
                .with(
                        "who",
                        "#!/bin/sh\nprintf 'Content-Type: text/plain\\n\\n'; grep -E '^(Uid|Gid|Groups|CapPrm)' /proc/self/status")
                .with("state/left-by-root", "x")) {
            if (!System.getProperty("user.name").equals("root")) {
                assertThat(Run.gangway("serve", gangway.site().path()).err())
                        .contains("only root can become another user");
                return;
            }
            // The checkout may lie where nobody but root can read it.
            Run.of(
                            "cp",
                            "-r",
                            Checkout.DISTRIBUTION.toString(),
                            gangway.site().resolve("install").toString())
                    .succeeds();
            gangway.start(new ProcessBuilder(
                    gangway.site().resolve("install/bin/gangway").toString(),
                    "serve",
                    gangway.site().path().toString()));
            String nobody = "(?s).*Uid:(\t65534){4}\nGid:(\t65534){4}\n.*Groups:\t65534 \n.*CapPrm:\t0+\n.*";
            assertThat(Run.of("curl", "-s", "http://127.0.13.1:813/").out()).matches(nobody);
            try (Stream<Path> threads =
                    Files.list(Path.of("/proc/" + gangway.server().process().pid() + "/task"))) {
                assertThat(threads.map(thread ->
                                        Run.of("cat", thread + "/status").out())
                                .filter(status -> !status.isEmpty()))
                        .isNotEmpty()
                        .allMatch(status -> status.matches(nobody));
            }
            assertThat(Run.of(
                                    "find",
                                    gangway.site().resolve("state").toString(),
                                    gangway.site().resolve("f.sock").toString(),
                                    "!",
                                    "-user",
                                    "nobody")
                            .succeeds()
                            .out())
                    .isEmpty();
            assertThat(new Operator(gangway).stranger().get("/healthz").ok()).startsWith("ok");
            assertThat(gangway.server().err()).doesNotContain("WARN", "ERROR");
        }
    }

    @Test
    void servingAsRootIsWarnedOf() {
        try (Gangway gangway =
                new Gangway(SITE).with("portholes/visits.cgi", VISITS).start()) {
            gangway.server().stop();
            assertThat(gangway.server().err().contains("WARN serving as root"))
                    .isEqualTo(System.getProperty("user.name").equals("root"));
        }
    }
}
