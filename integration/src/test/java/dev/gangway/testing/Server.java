package dev.gangway.testing;

import static dev.gangway.testing.Folder.io;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** A process that runs until the test is over: Gangway, a front end, Redis. */
public final class Server implements AutoCloseable {
    static final String JAVA_OPTIONS = "-XX:TieredStopAtLevel=1 -Xmx512m -XX:ActiveProcessorCount=4";

    private final Folder logs = new Folder();
    private final Process process;

    public Server(ProcessBuilder command) {
        process = io(() -> command.redirectOutput(logs.resolve("out").toFile())
                .redirectError(logs.resolve("err").toFile())
                .start());
    }

    /** The command for {@code gangway}, tuned to start quickly, and with two loops so that they can race. */
    public static ProcessBuilder gangwayCommand(Object... arguments) {
        ProcessBuilder command = new ProcessBuilder(Stream.concat(Stream.of(Checkout.GANGWAY), Stream.of(arguments))
                .map(Object::toString)
                .toList());
        command.environment().put("GANGWAY_JAVA_OPTS", JAVA_OPTIONS + ClassArchive.OPTIONS);
        return command;
    }

    /**
     * A loopback port for a server that cannot choose its own. It is below the range that the kernel gives to clients and
     * to port 0, so none of those can take it first.
     */
    public static int freePort() {
        for (int tries = 0; tries < 100; tries++) {
            int port = ThreadLocalRandom.current().nextInt(10_000, 32_000);
            try (ServerSocket trial = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
                return trial.getLocalPort();
            } catch (IOException taken) {
                // Try another.
            }
        }
        throw new AssertionError("no port is free");
    }

    public Process process() {
        return process;
    }

    public String out() {
        return logs.read("out");
    }

    public String err() {
        return logs.read("err");
    }

    /** Waits until {@code ready} holds, and fails at once if the process ends first. */
    public Server awaitReady(BooleanSupplier ready) {
        try {
            Patience.eventually(
                    () -> assertThat(ready.getAsBoolean() || !process.isAlive()).isTrue());
            assertThat(process.isAlive()).isTrue();
            return this;
        } catch (RuntimeException | AssertionError e) {
            String output = out() + err();
            close();
            throw new AssertionError("the server did not start:\n" + output, e);
        }
    }

    public Server awaitPort(int port) {
        return awaitReady(() -> {
            try (Socket probe = new Socket(InetAddress.getLoopbackAddress(), port)) {
                return probe.isConnected();
            } catch (IOException notYet) {
                return false;
            }
        });
    }

    /** Sends TERM, and returns the exit status. */
    public int stop() {
        process.destroy();
        if (!io(() -> process.waitFor(Patience.LIMIT.toSeconds(), TimeUnit.SECONDS))) {
            kill();
            throw new AssertionError("the server ignored TERM:\n" + err());
        }
        return process.exitValue();
    }

    /** Sends KILL. */
    public void kill() {
        io(() -> process.destroyForcibly().waitFor());
    }

    @Override
    public void close() {
        try (logs) {
            stop();
        }
    }
}
