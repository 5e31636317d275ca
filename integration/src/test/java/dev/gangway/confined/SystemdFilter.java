package dev.gangway.confined;

import dev.gangway.testing.Checkout;
import dev.gangway.testing.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Runs Gangway under a filter on system calls, as a systemd unit's SystemCallFilter does. */
final class SystemdFilter {
    private static final Path WRAPPER =
            Path.of("src/test/resources/confined/under_unit.py").toAbsolutePath();

    private SystemdFilter() {}

    /** The calls that the shipped unit allows. */
    static String shipped() throws IOException {
        return Files.readString(Checkout.TOP.resolve("felix-config/src/deb/gangway.service"))
                .replaceFirst("(?s).*\nSystemCallFilter=([^\n]*).*", "$1");
    }

    static ProcessBuilder gangway(String calls, Object... arguments) {
        ProcessBuilder command = Server.gangwayCommand(arguments);
        return command.command(Stream.concat(Stream.of(WRAPPER.toString(), calls), command.command().stream())
                .toList());
    }
}
