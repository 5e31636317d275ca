package dev.gangway.launcher;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.gangway.api.process.Child;
import dev.gangway.api.process.Command;
import dev.gangway.api.process.Exit;
import dev.gangway.api.process.ProgramLimits;
import dev.gangway.api.process.Sandbox;
import dev.gangway.api.site.Limits;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.launcher.ledger.ProcessLedger;
import dev.gangway.launcher.pipes.JobPipes;
import dev.gangway.launcher.sandbox.SitePaths;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real children, started by the real libc. */
class NativeLauncherTest {
    private static final Duration GRACE = Duration.ofMillis(200);
    private static final String DEAF_JOB = "(trap '' TERM; echo ready; exec sleep 600) & echo $! >job; ";

    @TempDir
    Path folder;

    private final List<String> stderr = new CopyOnWriteArrayList<>();
    private volatile Limits limits = Limits.DEFAULT;
    private NativeLauncher launcher;

    @BeforeEach
    void start() throws IOException {
        launcher = new NativeLauncher(() -> limits, paths(), GRACE);
    }

    @AfterEach
    void stop() {
        launcher.deactivate();
    }

    @Test
    void passesExactlyTheBytesItIsGiven() {
        String large = "x".repeat(100_000);
        Map<String, String> environment = new TreeMap<>(Map.of("A", "\u00ff\u0001=\n", "B", "", "C", large));
        Command command =
                new Command(Path.of("/usr/bin/env"), List.of("-0", "D=\u00e9 "), environment, folder, stderr::add);

        assertThat(readAll(launcher.launch(command).join()))
                .isEqualTo("A=\u00ff\u0001=\n\0B=\0C=" + large + "\0D=\u00e9 \0");
    }

    @Test
    void childInheritsNothingOfTheJvm() {
        assertThat(readAll(sh("ls /proc/$$/fd; pwd"))).isEqualTo("0\n1\n2\n" + folder + "\n");
        assertThat(readAll(launcher.launch(command(Path.of("/bin/cat"), "/proc/self/status"))
                        .join()))
                .contains("SigBlk:\t0000000000000000", "SigIgn:\t0000000000000000");
        Child child = sh("cut -d' ' -f5 /proc/$$/stat");
        assertThat(readAll(child)).isEqualTo(child.pid() + "\n");
    }

    @Test
    void tellsExitsFromSignals() {
        assertThat(sh("exit 137").exit().join()).isEqualTo(new Exit.Code(137));
        assertThat(sh("kill -9 $$").exit().join()).isEqualTo(new Exit.Signal(9));
    }

    @Test
    void carriesFarMoreThanAPipeHoldsInBothDirections() {
        byte[] sent = new byte[5_000_000];
        new Random(1).nextBytes(sent);
        Child cat = sh("exec cat");

        cat.write(ByteBuffer.wrap(sent)).thenRun(cat::closeInput);

        assertThat(Octets.bytes(readAll(cat))).isEqualTo(sent);
    }

    @Test
    void conversesWithAWorker() {
        Child cat = sh("exec cat");
        for (int i = 0; i < 2_000; i++) {
            assertThat(cat.hasOutput()).isFalse();
            cat.write(ByteBuffer.wrap(Octets.bytes("line " + i))).join();
            assertThat(read(cat)).isEqualTo("line " + i);
        }
        cat.write(ByteBuffer.wrap(Octets.bytes("unasked")));
        eventually(() -> assertThat(cat.hasOutput()).isTrue());
        assertThat(read(cat)).isEqualTo("unasked");
    }

    @ParameterizedTest
    @ValueSource(strings = {"exit", "exec <&-; sleep 600", "exec 3<&0; sleep 600 <&3 & exit"})
    void writeFailsIfTheChildWillNeverRead(String script) {
        assertThatThrownBy(() -> sh(script).write(ByteBuffer.allocate(1 << 20)).join())
                .hasCauseInstanceOf(IOException.class);
    }

    @Test
    void closingFailsWhatWaits() {
        Child child = sh("sleep 600");
        CompletableFuture<?> write = child.write(ByteBuffer.allocate(1 << 20));
        CompletableFuture<?> read = child.output().read();

        child.closeInput();
        child.output().close();

        assertThat(write).isCompletedExceptionally();
        assertThat(read).isCompletedExceptionally();
    }

    @ParameterizedTest
    @ValueSource(strings = {"echo done; sleep 600 &", "echo done; while sleep 0.1; do echo tick; done &"})
    void backgroundJobDoesNotHoldTheOutput(String script) {
        assertThat(readAll(sh(script))).startsWith("done\n");
        assertThat(stderr).singleElement().asString().contains("a background job holds stdout");
    }

    @Test
    void outputThatAJobFloodsFails() {
        Child child = sh("echo done; yes &");
        child.exit().join();

        assertThatThrownBy(() -> Stream.generate(() -> readOnceReady(child)).anyMatch(String::isEmpty))
                .hasMessageContaining("64 MiB since the program exited");
    }

    @Test
    void outputThatComesAfterTheExitIsRead() {
        Child child = sh("(until [ -e go ]; do sleep 0.01; done; echo late) &");
        child.exit().join();

        sh("touch go");

        assertThat(readAll(child)).isEqualTo("late\n");
    }

    @Test
    void jobLivesThoughItWritesAfterTheOutputHasEnded() {
        Child child = sh("echo done; (until [ -e go ]; do sleep 0.01; done; seq 100000 && echo lived >&2) &");
        assertThat(readAll(child)).isEqualTo("done\n");
        child.output().close();

        sh("touch go");

        eventually(() -> assertThat(stderr).contains("lived"));
    }

    @Test
    void jobThatFloodsStderrLosesIt() {
        readAll(sh("yes >&2 &"));

        eventually(() -> assertThat(stderr).contains(JobPipes.closing("stderr", false)));
    }

    @Test
    void oldestOfTooManyJobsLosesItsPipe() {
        for (int i = 0; i <= JobPipes.MOST; i++) {
            sh("sleep 600 >/dev/null &");
        }

        eventually(() -> assertThat(stderr).contains(JobPipes.closing("stderr", true)));
    }

    @Test
    void termComesFirst() throws IOException {
        launcher.deactivate();
        launcher = new NativeLauncher(() -> limits, paths(), Duration.ofMinutes(1));
        Child child = sh("echo ready; exec sleep 600");
        read(child);

        child.terminate();

        assertThat(child.exit().join()).isEqualTo(new Exit.Signal(15));
    }

    @ParameterizedTest
    @ValueSource(strings = {"wait", "exit"})
    void killReachesMembersThatOutliveTheLeader(String leader) {
        Child child = sh("mkfifo go; (trap '' TERM; echo >go; exec sleep 600) & read x <go; echo $!; " + leader);
        long job = Long.parseLong(read(child).strip());
        if (leader.equals("exit")) {
            child.exit().join();
        }
        assertThat(isRunning(job)).isTrue();

        child.terminate();

        eventually(() -> assertThat(isRunning(job)).isFalse());
    }

    @Test
    void stoppingEndsEveryGroupAndRefusesMore() throws IOException {
        limits = limits(1, 1);
        Child child = sh(DEAF_JOB + "echo ready; wait");
        awaitReady(child);
        CompletableFuture<Child> queued = launcher.launch(command(Path.of("/bin/true")));

        launcher.deactivate();

        assertThat(Path.of("/proc/" + child.pid())).doesNotExist();
        eventually(() -> assertThat(isRunning(job())).isFalse());
        assertThat(failure(queued)).hasMessage("/bin/true: Gangway is stopping");
        assertThat(ProcessLedger.read(ledger()).orElseThrow().seen()).isEmpty();
    }

    @Test
    void queuesInOrderAndThenRefuses() {
        limits = limits(1, 2);
        AtomicInteger shortages = new AtomicInteger();
        launcher.onShortage(shortages::incrementAndGet);
        Child first = sh("exec cat");
        CompletableFuture<Child> cancelled = launcher.launch(command(Path.of("/bin/touch"), "ran"));
        CompletableFuture<Child> second = launcher.launch(command(Path.of("/bin/echo"), "second"));

        assertThat(failure(launcher.launch(command(Path.of("/bin/true")))).status())
                .isEqualTo(503);
        cancelled.cancel(false);
        assertThat(List.of(gauge("running"), gauge("waiting"), shortages.get())).containsExactly(1, 1, 2);

        first.closeInput();
        assertThat(readAll(second.join())).isEqualTo("second\n");
        assertThat(folder.resolve("ran")).doesNotExist();
    }

    @Test
    void floodOnStderrIsThinnedAndBlocksNothing() {
        sh("exec yes >&2");
        Child child = sh("yes flood | head -c 20000000 >&2; echo done");

        assertThat(readAll(child)).isEqualTo("done\n");
        child.exit().join();
        assertThat(stderr).contains("flood").anyMatch(line -> line.contains("bytes of stderr were dropped"));
    }

    @Test
    void leavesNoDescriptorAndNoZombie() throws IOException {
        Set<String> before = pipes();
        List<CompletableFuture<Child>> launches = Stream.generate(() -> launcher.launch(command(Path.of("/bin/echo"))))
                .limit(300)
                .toList();
        launches.forEach(launch -> assertThat(readAll(launch.join())).isEqualTo("\n"));
        failure(launcher.launch(command(Path.of("/missing"))));

        eventually(() -> assertThat(gauge("running")).isZero());
        assertThat(pipes()).isSubsetOf(before);
        assertThat(ProcessHandle.current().children()).isEmpty();
    }

    static Stream<Arguments> faults() {
        return Stream.of(
                Arguments.of("#!/bin/sh\n", "rw-------", "not executable; run chmod +x"),
                Arguments.of("#!/bin/sh\r\n", "rwx------", "its #! line ends in CRLF"),
                Arguments.of("#! /no/perl -w\n", "rwx------", "its interpreter /no/perl does not exist"),
                Arguments.of("#!/etc/passwd\n", "rwx------", "its interpreter /etc/passwd cannot be run"),
                Arguments.of("#!perl\n", "rwx------", "its #! line gives no absolute path"),
                Arguments.of("\ufeff#!/bin/sh\n", "rwx------", "it starts with a byte-order mark"),
                Arguments.of("\177ELF", "rwx------", "it was built for another processor"),
                Arguments.of("\n#!/bin/sh\n", "rwx------", "it has no #! line"));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void saysWhyAProgramCannotRun(String text, String mode, String why) throws IOException {
        Path program = Files.writeString(folder.resolve("bad"), text);
        Files.setPosixFilePermissions(program, PosixFilePermissions.fromString(mode));

        Failure failure = failure(launcher.launch(command(program)));

        assertThat(failure).hasMessageStartingWith("bad: " + why);
        assertThat(failure.status()).isEqualTo(502);
    }

    @Test
    void saysWhyACommandCannotRun() {
        Path program = Path.of("/bin/true");
        assertThat(failure(launcher.launch(command(folder.resolve("gone")))))
                .hasMessageStartingWith("gone: no such file");
        assertThat(failure(launcher.launch(command(program, "a\0b")))).hasMessageContaining("holds a NUL");
        assertThat(failure(launcher.launch(command(program, "x".repeat(3 << 20)))))
                .hasMessageContaining("more than the kernel takes");
        assertThat(failure(launcher.launch(new Command(program, List.of(), Map.of(), Path.of("/no"), stderr::add))))
                .hasMessageContaining("its working folder /no cannot be entered");
        assertThat(gauge("running")).isZero();
    }

    @Test
    void aProgramWhoseSetUpFailsIsNeverRun() {
        Command touch =
                new Command(Path.of("/bin/touch"), List.of(folder + "/ran"), Map.of(), Path.of("/no"), stderr::add);

        assertThat(failure(launcher.launch(touch)).status()).isEqualTo(502);
        assertThat(ProcessHandle.current().children()).isEmpty();
        assertThat(folder.resolve("ran")).doesNotExist();
    }

    @Test
    void anExactPathGrantsNothingThroughALink() throws IOException {
        Path secret = Files.writeString(
                Files.createDirectory(folder.resolve("elsewhere")).resolve("file"), "text");
        Path link = Files.createSymbolicLink(folder.resolve("link"), secret.getParent());
        Sandbox sandbox = new Sandbox(List.of(link), List.of(), false);
        Command cat = command(Path.of("/bin/cat"), secret.toString());

        assertThat(Stream.of(sandbox, sandbox.exactly(Set.of(link))))
                .map(box -> readAll(launcher.launch(cat.limited(cat.program(), ProgramLimits.NONE.confinedBy(box)))
                        .join()))
                .containsExactly("text", "");
    }

    private int gauge(String name) {
        return launcher.report().metrics().stream()
                .filter(metric -> metric.name().equals("processes." + name))
                .mapToInt(metric -> (int) metric.value())
                .findFirst()
                .orElseThrow();
    }

    private Path ledger() {
        return paths().ledger();
    }

    private SitePaths paths() {
        return new SitePaths(folder, folder, folder.resolve("kits"), List::of);
    }

    private long job() throws IOException {
        return Long.parseLong(Files.readString(folder.resolve("job")).strip());
    }

    private Command command(Path program, String... arguments) {
        return new Command(program, List.of(arguments), Map.of("PATH", Command.DEFAULT_PATH), folder, stderr::add);
    }

    private Child sh(String script) {
        return launcher.launch(command(Path.of("/bin/sh"), "-c", script)).join();
    }

    /** Waits until both the script and its job have said so. */
    private static void awaitReady(Child child) {
        StringBuilder said = new StringBuilder();
        while (!said.toString().equals("ready\nready\n")) {
            said.append(read(child));
        }
    }

    private static String read(Child child) {
        return ISO_8859_1.decode(child.output().read().join()).toString();
    }

    /** After a child's exit, a read that has to wait is given up within seconds. This read never has to wait. */
    private static String readOnceReady(Child child) {
        while (!child.hasOutput()) {
            Thread.onSpinWait();
        }
        return read(child);
    }

    private static String readAll(Child child) {
        return Stream.generate(() -> read(child))
                .takeWhile(piece -> !piece.isEmpty())
                .collect(joining());
    }

    private static Failure failure(CompletableFuture<Child> launch) {
        return (Failure) launch.handle((child, failure) -> failure).join();
    }

    private static boolean isRunning(long pid) {
        try {
            return !Files.readString(Path.of("/proc/" + pid + "/stat")).contains(") Z ");
        } catch (IOException gone) {
            return false;
        }
    }

    /** The open descriptors that are no files, each with its number. The JVM opens and closes files at any moment. */
    private static Set<String> pipes() throws IOException {
        Set<String> found = new HashSet<>();
        try (DirectoryStream<Path> open = Files.newDirectoryStream(Path.of("/proc/self/fd"))) {
            for (Path link : open) {
                try {
                    Path target = Files.readSymbolicLink(link);
                    if (!target.isAbsolute()) {
                        found.add(link.getFileName() + " " + target);
                    }
                } catch (NoSuchFileException closed) {
                    // It was closed while the folder was being read.
                }
            }
        }
        return found;
    }

    private static Limits limits(int processes, int queue) {
        return new Limits(0, 0, 0, 0, 0, 0, 0, 0, processes, queue, 0, 0, 0, 0, 0);
    }

    private static void eventually(ThrowingRunnable assertion) {
        await().pollInterval(Duration.ofMillis(10))
                .atMost(Duration.ofMinutes(1))
                .untilAsserted(assertion);
    }
}
