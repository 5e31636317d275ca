package dev.gangway.site;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Checkout;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the machine lacks, or the user asks of Java, is dealt with at the start. */
class StartupTest {
    private static final String SITE = "[listen]\nhttp = 0\n";

    private static Run shell(String script, Gangway site) {
        return Run.of(
                "unshare",
                "--mount",
                "--map-root-user",
                "sh",
                "-ec",
                script,
                Checkout.GANGWAY.toString(),
                site.site().path().toString());
    }

    private static void saysInOneLine(Run run, String... parts) {
        assertThat(run.status()).isNotZero();
        assertThat(run.out()).isEmpty();
        assertThat(run.err().lines())
                .singleElement()
                .asString()
                .startsWith("gangway: ")
                .contains(parts);
    }

    @Test
    void aFolderThatIsMountedNoexec() {
        try (Gangway site = new Gangway(SITE)) {
            String mount = "mkdir -p $1/state; mount -t tmpfs -o noexec tmpfs $1/state; ";
            saysInOneLine(
                    shell(mount + "GANGWAY_JAVA_OPTS=-Djava.io.tmpdir=$1/state $0 check $1", site),
                    "noexec",
                    "-Djava.io.tmpdir=DIR");
            saysInOneLine(shell(mount + "$0 serve $1", site), "noexec", "daemon.state");
        }
    }

    @Test
    void aTemporaryFolderThatIsMissing() {
        try (Gangway site = new Gangway(SITE)) {
            Run run = shell(
                    "GANGWAY_JAVA_OPTS=-Djava.io.tmpdir=$1/none $0 check $1 2>$1/err || { grep -v ^WARNING $1/err >&2; exit 1; }",
                    site);
            saysInOneLine(run, "no temporary folder can be made");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "bundles/org.apache.felix.webconsole.jar, is missing",
        "lib/xnio-nio-*, did not start",
        "lib/caffeine-*, cannot be started"
    })
    void anInstallationThatLacksAPart(String part, String cause) {
        try (Gangway site = new Gangway("[daemon]\nuser = \"root\"\n" + SITE)) {
            saysInOneLine(
                    shell(
                            "cp -r ${0%/bin/gangway} $1/copy; rm $1/copy/" + part + "; $1/copy/bin/gangway serve $1",
                            site),
                    cause);
        }
    }

    @Test
    void aJavaThatIsTooOld() {
        try (Gangway site = new Gangway(SITE)
                .with("jdk/bin/java", "#!/bin/sh\n")
                .with("jdk/release", "JAVA_VERSION=\"11.0.2\"\n")) {
            saysInOneLine(shell("JAVA_HOME=$1/jdk $0 check $1", site), "older than Java 17");
        }
    }

    @Test
    void anotherCollectorServesAndAHangUpReloads() {
        try (Gangway site = new Gangway(SITE + "[log]\naccess = \"/nowhere/access.log\"\n")) {
            ProcessBuilder command = Server.gangwayCommand("serve", site.site().path());
            command.environment().merge("GANGWAY_JAVA_OPTS", " -XX:+UseG1GC", String::concat);
            // Whoever runs the tests may be ignoring HUP.
            command.command(Stream.concat(Stream.of("env", "--default-signal=HUP"), command.command().stream())
                    .toList());
            site.start(command).awaitLog("gangway.toml:4: warning: /nowhere/access.log cannot be written");
            for (int reloads = 1; reloads <= 2; reloads++) {
                int expected = reloads;
                Run.of("kill", "-HUP", Long.toString(site.server().process().pid()))
                        .succeeds();
                Patience.eventually(() -> assertThat(site.log().lines())
                        .filteredOn(line -> line.endsWith("the edit was applied"))
                        .hasSize(expected));
            }
            assertThat(site.get("/").status()).isEqualTo(404);
        }
    }
}
