package dev.gangway.testing;

import static dev.gangway.testing.Folder.io;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** php-fpm on a Unix socket, with two workers. As a static {@code @RegisterExtension} it is stopped after the class. */
public final class PhpFpm implements AutoCloseable, AfterAllCallback {
    private final Folder folder = new Folder();
    private final Server server;

    public PhpFpm() {
        this("");
    }

    /** Starts it with these further lines in the settings of its pool. */
    public PhpFpm(String pool) {
        folder.write(
                "fpm.conf",
                """
                [global]
                error_log = %s
                [www]
                listen = %s
                pm = static
                pm.max_children = 2
                """
                                .formatted(folder.resolve("log"), folder.resolve("fpm.sock"))
                        + pool);
        server = new Server(new ProcessBuilder(
                        program(),
                        "--nodaemonize",
                        "--allow-to-run-as-root",
                        "--fpm-config",
                        folder.resolve("fpm.conf").toString()))
                .awaitReady(() -> folder.read("log").contains("ready to handle connections"));
    }

    /** Debian puts the version in its name. */
    private static String program() {
        return io(() -> {
            try (Stream<Path> programs = Files.list(Path.of("/usr/sbin"))) {
                return programs.map(Path::toString)
                        .filter(name -> name.startsWith("/usr/sbin/php-fpm"))
                        .findFirst()
                        .orElseThrow(() -> new AssertionError("php-fpm is not installed"));
            }
        });
    }

    /** As the key {@code fastcgi} takes it. */
    public String address() {
        return "unix:" + folder.resolve("fpm.sock");
    }

    @Override
    public void close() {
        try (folder) {
            server.close();
        }
    }

    @Override
    public void afterAll(ExtensionContext context) {
        close();
    }
}
