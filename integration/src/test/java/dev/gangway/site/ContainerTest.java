package dev.gangway.site;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Checkout;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Manual;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The site of docs/guides/containers.md as a container runs it: as process 1, under a uid with no name, on read-only files. */
class ContainerTest {
    /** Makes every mount read-only but the state folder, and then becomes a user who is not in /etc/passwd. */
    private static final String ENTER =
            """
            mount --bind "$STATE" "$STATE"
            for folder in "$SITE" /tmp /; do mount -o remount,bind,ro "$(findmnt -no TARGET -T "$folder")"; done
            cd /
            exec unshare --map-user=54321 --map-group=54321 env --default-signal=HUP "$GANGWAY" serve "$SITE"
            """;

    private static final String REPORT =
            """
            #!/bin/sh
            printf 'Content-Type: text/plain\\n\\n'
            touch written 2>/dev/null || echo read-only
            echo "$(id -u) $SERVER_PORT $DATABASE_URL ${OTHER_SECRET-unset}"
            """;

    /** One job stays in its program's group and the other leaves it. Both fall to process 1 once the program has exited. */
    private static final String JOBS =
            """
            #!/bin/sh
            sleep 0.1 >/dev/null 2>&1 &
            setsid sleep 0.1 >/dev/null 2>&1 &
            printf 'Content-Type: text/plain\\n\\n'
            """;

    @Test
    void servesReapsReloadsAndStops() throws InterruptedException {
        try (Folder state = new Folder();
                Gangway gangway = new Gangway(new Manual("guides/containers.md")
                                .block("Running in a container", "toml")
                                .replace("0.0.0.0:8080", "127.0.0.1:0")
                                .replace("/var/lib/gangway", state.path().toString()))
                        .with("cgi-bin/report", REPORT)
                        .with("cgi-bin/jobs", JOBS)) {
            ProcessBuilder command = Server.gangwayCommand()
                    .command("unshare", "--map-root-user", "--pid", "--kill-child", "--mount-proc", "sh", "-ec", ENTER);
            command.environment()
                    .putAll(Map.of(
                            "GANGWAY", Checkout.GANGWAY.toString(),
                            "SITE", gangway.site().path().toString(),
                            "STATE", state.path().toString(),
                            "DATABASE_URL", "postgres://caf\u00e9",
                            "OTHER_SECRET", "kept"));
            Process outside = gangway.start(command).server().process();
            ProcessHandle first = outside.children().findFirst().orElseThrow();
            try {
                assertThat(gangway.get("/cgi-bin/report", "Host: zoo").ok())
                        .isEqualTo("read-only\n54321 80 postgres://caf\u00e9 unset\n");

                gangway.get("/cgi-bin/jobs").ok();
                Patience.eventually(() -> assertThat(first.descendants()).hasSize(1));
                assertThat(gangway.log()).doesNotContain("WARN", "ERROR");

                Run.of("kill", "-HUP", Long.toString(first.pid())).succeeds();
                gangway.awaitLog("the edit was applied");
            } finally {
                first.destroy();
            }
            assertThat(outside.waitFor()).isZero();
            assertThat(gangway.log()).endsWith("stopped\n");
        }
    }
}
