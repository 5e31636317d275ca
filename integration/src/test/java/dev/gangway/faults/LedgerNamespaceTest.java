package dev.gangway.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Checkout;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import org.junit.jupiter.api.Test;

/** A site that is killed in one pid namespace and then served in another. Both are the test's own. */
class LedgerNamespaceTest {
    /** This waits without polling, since each process that it started would use up one of the numbers that the bystanders have. */
    private static final String SERVE =
            """
            rm -f out; mkfifo out; "$GANGWAY" serve . >out 2>>log &
            exec 3<out; read -r ready <&3
            """;

    @Test
    void itsLedgerEndsNobodyThere() {
        try (Folder site = new Folder()
                .write("gangway.toml", "listen = { http = 0 }\nroute = [{ path = \"/\", cgi = \"job\" }]")
                .write("job", "#!/bin/sh\nprintf 'Content-Type: text/plain\\n\\n'; sleep 600 & echo $$")
                .write("inner", "#!/bin/sh -e\n" + SERVE + "curl -sS \"${ready##*http=}\" >group; kill -9 $!")) {
            // The bystanders are older than the job, and lead groups with every number that it could get.
            String outer = "set -m; for i in {1..200}; do sleep 600 & done; set +m\n"
                    + "unshare --pid --fork --mount-proc ./inner\n" + SERVE + "kill $!; wait $!; jobs -rp";
            ProcessBuilder command = Server.gangwayCommand()
                    .command(
                            "unshare",
                            "--map-root-user",
                            "--pid",
                            "--fork",
                            "--kill-child",
                            "--mount-proc",
                            "bash",
                            "-ec",
                            outer);
            command.environment().put("GANGWAY", Checkout.GANGWAY.toString());

            String alive =
                    Run.of(command.directory(site.path().toFile())).succeeds().out();

            assertThat(alive.lines()).hasSize(200).contains(site.read("group").strip());
            assertThat(site.read("log")).contains("written in another pid or time namespace");
        }
    }
}
