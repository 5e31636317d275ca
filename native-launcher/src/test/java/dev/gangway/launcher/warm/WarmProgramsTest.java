package dev.gangway.launcher.warm;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.process.Command;
import dev.gangway.api.process.Exit;
import dev.gangway.api.process.ProgramLimits;
import dev.gangway.api.process.QueueObserver;
import dev.gangway.launcher.ledger.ProcessGroups;
import dev.gangway.launcher.ledger.ProcessStat;
import dev.gangway.launcher.pipes.ChildStarter;
import dev.gangway.launcher.pipes.NativeChild;
import dev.gangway.launcher.pipes.Poller;
import dev.gangway.launcher.sandbox.OwnListeners;
import dev.gangway.launcher.sandbox.Sandboxes;
import dev.gangway.launcher.sandbox.SitePaths;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The bounds on interpreters, with real ones. */
@Timeout(120)
class WarmProgramsTest {
    private static final Duration LONG = Duration.ofHours(1);

    /** Longer than a test may take, so that no KILL does its work for it. */
    private static final Duration GRACE = Duration.ofMinutes(3);

    private static final ProgramLimits WARM = new ProgramLimits(
            Optional.empty(),
            Optional.empty(),
            Optional.empty(),
            Optional.empty(),
            Optional.empty(),
            Optional.empty(),
            true,
            QueueObserver.NONE);

    @TempDir
    Path folder;

    private ChildStarter starter;
    private WarmPrograms programs;

    private void start(WarmPrograms.Bounds bounds) throws IOException {
        start(bounds, GRACE);
    }

    private void start(WarmPrograms.Bounds bounds, Duration grace) throws IOException {
        SitePaths paths = new SitePaths(folder, folder, folder, List::of);
        Poller poller = new Poller();
        starter = new ChildStarter(
                new Sandboxes(paths, () -> OwnListeners.NONE, poller.epoll()),
                poller,
                new ProcessGroups(paths.ledger(), folder, grace));
        programs = new WarmPrograms(starter, bounds);
        for (String name : List.of("a", "b", "c")) {
            assertThat(Files.writeString(folder.resolve(name), "#!/usr/bin/perl\nexit 7")
                            .toFile()
                            .setExecutable(true))
                    .isTrue();
        }
    }

    @AfterEach
    void stop() {
        programs.close();
        starter.groups().close();
        starter.sandboxes().close();
        starter.poller().close();
    }

    @Test
    void anIdleInterpreterEnds() throws Exception {
        start(new WarmPrograms.Bounds(2, Duration.ofSeconds(1), LONG, LONG));
        await(() -> isForked("a"));

        await(() -> interpreters("a").isEmpty());

        assertThat(programs.use().interpreters()).isZero();
    }

    @Test
    void anOldInterpreterIsReplacedThoughItIsBusy() throws Exception {
        start(new WarmPrograms.Bounds(2, Duration.ofSeconds(30), LONG, Duration.ZERO));
        await(() -> isForked("a"));
        List<ProcessHandle> first = interpreters("a");

        await(() -> isForked("a") && first.stream().noneMatch(ProcessHandle::isAlive));
    }

    @Test
    void theLongestIdleMakesWay() throws Exception {
        start(new WarmPrograms.Bounds(2, LONG, Duration.ZERO, LONG));
        await(() -> isForked("a"));
        await(() -> isForked("b"));
        assertThat(isForked("a")).isTrue();

        await(() -> isForked("c"));

        await(() -> interpreters("b").isEmpty());
        assertThat(isForked("a")).isTrue();
        assertThat(programs.use().interpreters()).isEqualTo(2);
    }

    @Test
    void thoseInUseAreKept() throws Exception {
        start(new WarmPrograms.Bounds(1, LONG, LONG, LONG));
        await(() -> isForked("a"));

        assertThat(isForked("b")).isFalse();
        // It has its turn after the attempt to warm b.
        assertThat(programs.obstacle(command("c")).join()).isEmpty();

        assertThat(isForked("b")).isFalse();
        assertThat(isForked("a")).isTrue();
    }

    @Test
    void aForkThatDiesBeforeItHasGivenItsPidIsReaped() throws Exception {
        start(new WarmPrograms.Bounds(1, LONG, LONG, LONG));

        Path fork = forkThatFirstDoes("os._exit(1)");

        await(() -> !Files.exists(fork));
    }

    @Test
    void aForkThatHangsBeforeItHasGivenItsPidIsKilledAndReaped() throws Exception {
        start(new WarmPrograms.Bounds(1, LONG, LONG, LONG), Duration.ofSeconds(1));

        // Its memory makes it slow to die, and with its socket closed the daemon need not wait for it.
        Path fork = forkThatFirstDoes("held = b'x' * 2**26; os.closerange(3, 64); time.sleep(600)");

        await(() -> !Files.exists(fork));
    }

    /** Returns its folder in /proc. */
    private Path forkThatFirstDoes(String python) throws Exception {
        Files.writeString(
                folder.resolve("a"),
                """
            #!/usr/bin/python3
            import os, time
            def first():
                with open("forked", "w") as note:
                    note.write(str(os.getpid()))
                %s
            os.register_at_fork(after_in_child=first)
            import sys
            """
                        .formatted(python));
        Path note = folder.resolve("forked");
        await(() -> !isForked("a") && Files.exists(note));
        return Path.of("/proc", Files.readString(note));
    }

    private Command command(String name) {
        Path script = folder.resolve(name);
        return new Command(script, List.of(), Map.of(), folder, line -> {}).limited(script, WARM);
    }

    private boolean isForked(String name) throws IOException {
        Optional<NativeChild> fork = programs.fork(name, command(name), () -> {});
        fork.ifPresent(child -> {
            assertThat(child.exit().join()).isEqualTo(new Exit.Code(7));
            child.output().close();
        });
        return fork.isPresent();
    }

    private List<ProcessHandle> interpreters(String name) {
        return ProcessHandle.current()
                .children()
                .filter(child -> ProcessStat.words((int) child.pid(), "cmdline")
                        .contains(folder.resolve(name).toString()))
                .toList();
    }

    private static void await(Callable<Boolean> condition) throws Exception {
        while (!condition.call()) {
            Thread.sleep(10);
        }
    }
}
