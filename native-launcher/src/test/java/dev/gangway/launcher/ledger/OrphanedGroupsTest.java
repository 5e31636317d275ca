package dev.gangway.launcher.ledger;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gangway.api.process.Child;
import dev.gangway.api.process.Command;
import dev.gangway.api.text.Octets;
import dev.gangway.launcher.pipes.ChildStarter;
import dev.gangway.launcher.pipes.Poller;
import dev.gangway.launcher.pipes.Spawn;
import dev.gangway.launcher.sandbox.OwnListeners;
import dev.gangway.launcher.sandbox.Sandboxes;
import dev.gangway.launcher.sandbox.SitePaths;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Ledgers that name real groups, every one of them started here. */
class OrphanedGroupsTest {
    private static final Duration GRACE = Duration.ofMillis(200);
    private static final Map<String, String> CGI = Map.of("GATEWAY_INTERFACE", "CGI/1.1");

    @TempDir
    Path site;

    private ChildStarter starter;
    private LedgerWriter live;

    @BeforeEach
    void start() throws IOException {
        SitePaths paths = new SitePaths(site, site, site, List::of);
        Poller poller = new Poller();
        starter = new ChildStarter(
                new Sandboxes(paths, () -> OwnListeners.NONE, poller.epoll()),
                poller,
                new ProcessGroups(paths.ledger(), site, GRACE));
        live = LedgerWriter.current();
    }

    @AfterEach
    void stop() {
        starter.groups().close();
        starter.poller().close();
    }

    @Test
    void endsWhatADeadDaemonLeftThoughItIgnoresTerm() throws IOException {
        ProcessStat job = start("trap '' TERM; sleep 600 & echo $!; wait", site, Map.of());

        restart(version2(dead(live.pidNamespace(), live.clockOffset(), live.session())), job.group(), job.started());

        awaitEnd(job);
    }

    @Test
    void sparesWhatIsNotProvedToBeThat() throws IOException {
        ProcessStat other = start("echo $$; exec sleep 600", site, CGI);
        LedgerWriter dead = dead(live.pidNamespace(), live.clockOffset(), live.session());
        List<byte[]> headers = List.of(
                version2(live),
                version2(dead("pid:[1]", live.clockOffset(), live.session())),
                version2(dead(live.pidNamespace(), "12345+0", live.session())),
                version2(dead(live.pidNamespace(), live.clockOffset(), live.session() + 1)),
                header("gangway groups 2 another" + dead.text(), 256),
                header("gangway groups 3 " + dead.text(), 256),
                header("gangway groups 1 another-boot", 64),
                header("gangway groups 2 ", 17),
                new byte[0]);

        for (byte[] header : headers) {
            restart(header, other.group(), other.started());
        }
        // Its number has been given out again.
        restart(version2(dead), other.group(), other.started() - 1);

        assertThat(ProcessStat.of("" + other.pid())).isPresent();
    }

    @Test
    void readsVersion1() throws IOException {
        ProcessStat inSite = start("echo $$; exec sleep 600", site, Map.of());
        ProcessStat elsewhere = start("echo $$; exec sleep 600", Path.of("/"), CGI);
        ProcessStat job = start("sleep 600 & echo $!", site, CGI);
        await().atMost(Duration.ofMinutes(1))
                .until(() -> ProcessStat.of("" + job.group()).isEmpty());

        restart(version1(), inSite.group(), inSite.started() + 1);
        restart(version1(), elsewhere.group(), elsewhere.started());
        restart(version1(), job.group(), job.started() + 100_000);

        Stream.of(inSite, elsewhere, job).forEach(OrphanedGroupsTest::awaitEnd);
    }

    @Test
    void version1SparesAGroupThatOnlyHasTheNumber() throws IOException {
        ProcessStat stranger = start("echo $$; exec sleep 600", Path.of("/"), Map.of());
        ProcessStat older = start("echo $$; exec sleep 600", site, CGI);
        ProcessStat anotherSitesJob = start("sleep 600 & echo $!", Path.of("/"), CGI);
        await().atMost(Duration.ofMinutes(1))
                .until(() -> ProcessStat.of("" + anotherSitesJob.group()).isEmpty());

        restart(version1(), stranger.group(), stranger.started());
        restart(version1(), older.group(), older.started() + 1_000);
        restart(version1(), anotherSitesJob.group(), anotherSitesJob.started());

        assertThat(List.of(stranger, older, anotherSitesJob))
                .allMatch(each -> ProcessStat.of("" + each.pid()).isPresent());
    }

    /** Runs a script that prints a pid. */
    private ProcessStat start(String script, Path folder, Map<String, String> environment) throws IOException {
        Command command = new Command(Path.of("/bin/sh"), List.of("-c", script), environment, folder, line -> {});
        Child child = starter.start(command, Spawn::start, Optional.empty(), () -> {});
        String pid = ISO_8859_1.decode(child.output().read().join()).toString().strip();
        await().atMost(Duration.ofMinutes(1))
                .until(() -> script.contains("wait")
                        || ProcessStat.words(Integer.parseInt(pid), "cmdline")
                                .get(0)
                                .equals("sleep"));
        return ProcessStat.of(pid).orElseThrow();
    }

    private void restart(byte[] header, int group, long seen) throws IOException {
        ByteBuffer ledger =
                ByteBuffer.allocate(header.length + Long.BYTES).put(header).putLong((seen << 24) | group);
        new ProcessGroups(Files.write(site.resolve("left"), ledger.array()), site, GRACE).close();
    }

    /** A daemon whose pid is now another process's. */
    private LedgerWriter dead(String pidNamespace, String clockOffset, int session) {
        return new LedgerWriter(live.boot(), pidNamespace, clockOffset, live.pid(), live.started() - 1, session);
    }

    private byte[] version1() {
        return header("gangway groups 1 " + live.boot(), 64);
    }

    private static byte[] version2(LedgerWriter writer) {
        return header("gangway groups 2 " + writer.text(), 256);
    }

    private static byte[] header(String text, int size) {
        return Arrays.copyOf(Octets.bytes(text), size);
    }

    private static void awaitEnd(ProcessStat process) {
        await().atMost(Duration.ofMinutes(1))
                .until(() -> ProcessStat.of("" + process.pid()).isEmpty());
    }
}
