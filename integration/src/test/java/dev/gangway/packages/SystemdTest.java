package dev.gangway.packages;

import static dev.gangway.testing.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Manual;
import dev.gangway.testing.Run;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The Debian package under a running systemd, with the manual's recipes as they are printed. */
class SystemdTest {
    private static final String SETTINGS = "/var/lib/gangway/gangway.toml";
    private static final String SOCKET = "/run/gangway/fcgi.sock";
    private static final Manual SERVICE_PAGE = new Manual("reference/packages.md");
    private static SystemdMachine machine;
    private String cursor;

    @BeforeAll
    static void install() {
        machine = new SystemdMachine(PackagesTest.DEB);
        sh("mkdir -p /etc/systemd/system/gangway.service.d");
        write(
                "/etc/systemd/system/gangway.service.d/quick.conf",
                "[Service]\nEnvironment=GANGWAY_JAVA_OPTS=-XX:TieredStopAtLevel=1\n");
        sh("dpkg --force-depends -i /gangway.deb; cp " + SETTINGS + " /good.toml; systemctl is-active gangway");
    }

    @AfterAll
    static void halt() {
        machine.close();
    }

    @BeforeEach
    void startAfresh() {
        sh("cmp -s /good.toml " + SETTINGS + " || cat /good.toml >" + SETTINGS
                + "; systemctl reset-failed; systemctl start gangway");
        cursor = sh("systemd-cat -t test echo begun; journalctl --sync; journalctl -n 0 -q --show-cursor")
                .strip()
                .replace("-- cursor: ", "");
    }

    private static String sh(String script) {
        return machine.run(script).succeeds().out();
    }

    private static void write(String file, String text) {
        sh("cat >" + file + " <<'END'\n" + text + "END");
    }

    private static Run visit(String socket, String variables) {
        return machine.run("env -i REQUEST_METHOD=GET " + variables
                + " /usr/bin/timeout 50 /usr/bin/cgi-fcgi -bind -connect " + socket);
    }

    private static String property(String name) {
        return sh("systemctl show --value -p " + name + " gangway").strip();
    }

    /** What the daemon has logged during this test with a priority, or a range of them. */
    private String journal(String priority) {
        return sh("journalctl -q -o cat -t gangway -p " + priority + " --cursor '" + cursor + "'");
    }

    @Test
    void aRestartReturnsOnceItServesAndLosesNoLine() {
        sh("systemctl restart gangway");
        assertThat(sh("curl -sf http://127.0.0.1:8080/")).contains("Hello");
        assertThat(visit(SOCKET, "SCRIPT_NAME=/").out()).contains("Hello");
        eventually(
                () -> assertThat(journal("info..info")).contains("INFO stopped").doesNotContain("<6>"));
    }

    @Test
    void aReloadKeepsTheProcessAndTellsOfARefusedEdit() {
        String pid = property("MainPID");
        sh("systemctl reload gangway");
        eventually(() -> assertThat(journal("info")).contains("the edit was applied"));
        sh("echo 'colour = 1' >>" + SETTINGS + "; systemctl reload gangway");
        eventually(() -> assertThat(property("StatusText")).contains("the last edit was refused"));
        eventually(() ->
                assertThat(journal("err")).contains("unknown key route.colour").doesNotContain("the edit was applied"));
        assertThat(property("MainPID")).isEqualTo(pid);
    }

    @Test
    void wrongSettingsFailTheRestartOnceAndKeepNoVisitorWaiting() {
        assertThat(machine.run("echo 'colour = 1' >>" + SETTINGS + "; systemctl restart gangway")
                        .status())
                .isNotZero();
        eventually(() -> assertThat(machine.run("systemctl is-active gangway gangway.socket")
                        .out())
                .isEqualTo("failed\ninactive\n"));
        assertThat(visit(SOCKET, "SCRIPT_NAME=/").err()).contains("Could not connect");
        assertThat(property("NRestarts")).isEqualTo("0");
        eventually(() -> assertThat(journal("err")).contains("unknown key route.colour", "nothing was started"));
    }

    @Test
    void aPortThatIsTakenIsNamedInTheJournal() {
        sh(
                "systemctl stop gangway; systemd-run --unit=squatter -p Type=exec --socket-property=ListenStream=127.0.0.1:8080 /bin/sleep 600");
        assertThat(machine.run("systemctl start gangway").status()).isNotZero();
        eventually(() -> assertThat(journal("err")).contains("127.0.0.1:8080: Address already in use"));
        sh("systemctl stop squatter.socket");
        eventually(() -> assertThat(property("ActiveState")).isEqualTo("active"));
    }

    @Test
    void theRecipesForAnotherSiteAndItsLogWork() {
        String dropIn = "/etc/systemd/system/gangway.service.d/site.conf";
        sh("umask 077\n" + SERVICE_PAGE.block("Another site", "sh"));
        sh("echo elsewhere >/srv/site/assets/a.txt; cat >>/srv/site/gangway.toml <<'END'\n"
                + SERVICE_PAGE.block("An access log of its own", "toml") + "END");
        write(dropIn, SERVICE_PAGE.block("Another site", "ini"));
        try {
            sh("systemctl daemon-reload; systemctl restart gangway");
            assertThat(visit(SOCKET, "SCRIPT_NAME=/assets/a.txt").out()).endsWith("elsewhere\n");
            assertThat(visit(SOCKET, "SCRIPT_NAME=/cgi-bin/date").out()).startsWith("Status: 200");
            eventually(() -> assertThat(
                            machine.run("cat /var/log/gangway/access.log").out())
                    .contains("GET /assets/a.txt"));
            assertThat(journal("warning")).isEmpty();
        } finally {
            sh("rm " + dropIn + "; systemctl daemon-reload; systemctl stop gangway");
        }
    }

    @Test
    void aProgramIsConfinedWithinTheService() {
        write(
                "/var/lib/gangway/cgi-bin/pry",
                "#!/bin/sh\nprintf 'Content-Type: text/plain\\n\\n'\ncat ../gangway.toml 2>&1\n");
        sh("chmod 755 /var/lib/gangway/cgi-bin/pry");
        assertThat(visit(SOCKET, "SCRIPT_NAME=/cgi-bin/pry").out()).contains("[listen]");
        sh("echo 'sandbox = { read = [\".\"] }' >>" + SETTINGS);
        eventually(() -> assertThat(journal("info")).contains("the edit was"));
        assertThat(visit(SOCKET, "SCRIPT_NAME=/cgi-bin/pry").out())
                .as(journal("info"))
                .startsWith("Status: 200")
                .contains("Permission denied");
    }

    @Test
    void aCustomersProgramsRunAsThatCustomer() {
        Manual manual = new Manual("reference/wrap.md");
        String socket = "/run/gangway/wrap-ann.sock";
        sh("useradd -m ann; install -d -o ann /home/ann/cgi-bin /home/ann/data"
                + " /etc/systemd/system/gangway-wrap@ann.service.d");
        write(
                "/etc/systemd/system/gangway-wrap@ann.service.d/flags.conf",
                manual.block("A user for each customer", "ini"));
        write(
                "/home/ann/cgi-bin/who",
                """
                #!/bin/sh
                printf 'Content-Type: text/plain\\n\\n'
                id -un >../data/name; chmod 604 ../data/name; stat -c %a ../data/name; cat ../data/name ../.profile
                """);
        sh("chmod 755 /home/ann/cgi-bin/who\n" + manual.block("A user for each customer", "sh"));

        assertThat(visit(socket, "SCRIPT_FILENAME=/home/ann/cgi-bin/who").out()).endsWith("\n604\nann\n");
        assertThat(sh("stat -c '%U %G %a' " + socket)).isEqualTo("root www-data 660\n");
    }

    @Test
    void inPlaceOfFcgiwrapAStopLetsAProgramFinish() {
        sh("mkdir -p /etc/systemd/system/fcgiwrap.service.d");
        write(
                "/etc/systemd/system/fcgiwrap.service.d/gangway.conf",
                new Manual("guides/fcgiwrap.md").block("Switch a machine over", "ini"));
        write(
                "/opt/slow",
                "#!/bin/sh\ntouch /tmp/begun\nuntil [ -e /tmp/go ]; do sleep 0.05; done\nprintf 'Content-Type: text/plain\\n\\nwhole'\n");
        sh("chmod 755 /opt/slow; systemctl daemon-reload; systemctl start fcgiwrap.socket fcgiwrap.service");
        var answer = CompletableFuture.supplyAsync(
                () -> visit("/run/fcgiwrap.socket", "SCRIPT_FILENAME=/opt/slow"), task -> new Thread(task).start());
        eventually(() -> sh("test -e /tmp/begun"));
        sh("systemctl --no-block stop fcgiwrap.service");
        eventually(() ->
                assertThat(sh("systemctl show --value -p StatusText fcgiwrap")).contains("finishing"));
        sh("touch /tmp/go");
        assertThat(answer.join().out()).endsWith("whole");
    }
}
