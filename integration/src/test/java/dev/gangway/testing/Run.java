package dev.gangway.testing;

import static dev.gangway.testing.Folder.io;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** A command that has run to its end. */
public record Run(int status, String out, String err) {
    public static Run of(String... command) {
        return of(new ProcessBuilder(command));
    }

    /** Runs {@code gangway} with these arguments. */
    public static Run gangway(Object... arguments) {
        return of(Server.gangwayCommand(arguments));
    }

    public static Run of(ProcessBuilder command) {
        return io(() -> {
            Path out = Files.createTempFile("gw-", ".out");
            Path err = Files.createTempFile("gw-", ".err");
            try {
                Process process = command.redirectOutput(out.toFile())
                        .redirectError(err.toFile())
                        .start();
                process.getOutputStream().close();
                if (!process.waitFor(Patience.LIMIT.toSeconds() * 3, TimeUnit.SECONDS)) {
                    process.destroyForcibly();
                    throw new AssertionError(command.command() + " did not end: " + text(err));
                }
                return new Run(process.exitValue(), text(out), text(err));
            } finally {
                Files.delete(out);
                Files.delete(err);
            }
        });
    }

    public Run succeeds() {
        assertThat(status).as("the exit status, after%n%s%s", out, err).isZero();
        return this;
    }

    private static String text(Path file) throws IOException {
        return new String(Files.readAllBytes(file), UTF_8);
    }
}
