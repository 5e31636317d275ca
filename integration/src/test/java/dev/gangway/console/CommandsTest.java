package dev.gangway.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code status}, {@code purge} and {@code shell}, on a site with no admin listener and a path too long for a socket. */
class CommandsTest {
    private static final Gangway GANGWAY = HarbourSite.create();
    private static final Path SITE = GANGWAY.site().resolve("deep".repeat(30));

    private final Operator operator = new Operator(GANGWAY);

    @BeforeAll
    static void serve() throws IOException {
        GANGWAY.with("gangway.toml", HarbourSite.SETTINGS.replace(", admin = 0", ""));
        Files.createSymbolicLink(SITE, Path.of("."));
        GANGWAY.start(Server.gangwayCommand("serve", SITE));
    }

    @AfterAll
    static void stop() {
        GANGWAY.close();
    }

    @Test
    void statusTellsHowTheDaemonIs() throws IOException {
        assertThat(Run.gangway("status", SITE).succeeds().out())
                .containsPattern("health +ok\n")
                .contains(
                        "pid " + GANGWAY.server().process().pid(),
                        "http=" + GANGWAY.address("http"),
                        "1 live, 1 refused");
        assertThat(Files.getPosixFilePermissions(SITE.resolve("state/control.sock")))
                .isEqualTo(PosixFilePermissions.fromString("rw-------"));
        assertThat(SITE.resolve("state/admin-password")).doesNotExist();
    }

    @ParameterizedTest
    @CsvSource({
        "--tag=NEWS, true, Purged the products tagged NEWS.",
        "--porthole=news, true, Purged the products of news.",
        "--all, true, Purged every product.",
        "--porthole=tides, false, Purged the products of tides.",
        "--tag=x, false, Nothing here had the tag x."
    })
    void purgeDropsWhatItNames(String which, boolean dropsNews, String said) {
        String cached = GANGWAY.get("/").ok();

        assertThat(Run.gangway("purge", SITE, which).succeeds().out()).isEqualTo(said + "\n");
        assertThat(GANGWAY.get("/").ok().equals(cached)).isNotEqualTo(dropsNews);
    }

    @ParameterizedTest
    @CsvSource({"--url /mine/a", "--prefix /mine", "--porthole mine", "--tag news", "--all"})
    void aSecondPurgeSaysThatItFoundNothing(String which) {
        GANGWAY.get("/").ok();
        GANGWAY.get("/mine/a").ok();

        assertThat(operator.shell("purge " + which)).startsWith("Purged ");
        assertThat(operator.shell("purge " + which)).startsWith("Nothing ");
    }

    @Test
    void aPortholeIsFailingUntilARunSucceeds() {
        GANGWAY.get("/").ok();
        assertThat(operator.shell("status")).contains("; failing: weather\n");
        GANGWAY.get("/?calm").ok();
        assertThat(operator.shell("portholes")).containsPattern("\nweather .* ok\n");
    }

    @Test
    void statusTellsOfAnEditThatIsNotInForce() {
        String settings = GANGWAY.site().read("gangway.toml");
        GANGWAY.with("gangway.toml", "bogus = 1\n" + settings);
        GANGWAY.awaitLog("the edit was not applied");
        assertThat(operator.shell("status")).containsPattern("settings +the last edit was refused, at gangway.toml:1;");
        GANGWAY.edit("store.redis = 'redis://127.0.0.1:1'\n" + settings);
        assertThat(operator.shell("status")).containsPattern("settings +a restart is needed for \\[store]");
        GANGWAY.edit(settings);
        assertThat(operator.shell("status")).doesNotContain("settings");
    }

    @Test
    void purgeRefusesWhatItCannotDo() {
        assertThat(Run.gangway("purge", SITE).status()).isEqualTo(2);
        assertThat(Run.gangway("purge", SITE, "--porthole", "nwes"))
                .isEqualTo(new Run(1, "", "gangway: there is no porthole nwes; see the list of portholes\n"));
    }

    @Test
    void theShellKeepsVariablesAndStopsAtTheFirstFailure() {
        GANGWAY.with("script", "key = tides\n\nrestart $key\nstop dev.gangway.core\nroutes\n");

        Run run = Run.of(Server.gangwayCommand("shell", SITE)
                .redirectInput(SITE.resolve("script").toFile()));

        assertThat(run.out())
                .contains("tides has no lasting process to restart.")
                .doesNotContain("/assets");
        assertThat(run.err()).isEqualTo("gangway: dev.gangway.core cannot be swapped; restart the daemon instead\n");
        assertThat(run.status()).isEqualTo(1);
    }

    @Test
    void theShellRunsOneLineAndLoadsNoWebServer() {
        assertThat(Run.gangway("shell", SITE, "-c", "lb -s").succeeds().out())
                .contains("dev.gangway.pgi")
                .doesNotContain("jetty");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    routes             | /cgi-bin +cgi +cgi-bin +no +timeout: 1m; env: TOKEN
                    portholes          | weather +cgi +0 +[1-9]\\d* +[1-9]
                    porthole weather   | stderr .*onerror.* \\(secret\\)
                    cache              | news +g-view +layout/r-main .* news
                    misses             | / +porthole berths +\\d+ +[\\d.]+% +no-sales-line\\n +why: +it offers no sales line\\n +sample: +http://.*/\\n +remedy: +give it one
                    trace "/?page=7"   | \\n  r-main = news +cgi .* stored
                    trace /mine        | varies by pi, kv\\(\\*\\), x-env
                    deployments        | berths-1.2.jar +live .* berths 1.2.0 +berths
                    help gangway:purge | --tag TAG
                    """)
    void gogoTellsWhatThePagesTell(String line, String pattern) {
        GANGWAY.get("/").ok();
        GANGWAY.awaitLog("onerror");

        assertThat(operator.shell(line)).containsPattern(pattern).doesNotContain(HarbourSite.SECRETS);
    }

    @Test
    void aKilledDaemonIsReportedAsGoneAndItsSocketIsTakenOver() {
        GANGWAY.server().kill();
        Run run = Run.gangway("status", SITE);
        GANGWAY.start(Server.gangwayCommand("serve", SITE));

        assertThat(run.status()).isEqualTo(1);
        assertThat(run.err()).contains("is not being served; start it with gangway serve");
        assertThat(operator.shell("status")).containsPattern("health +ok");
    }
}
