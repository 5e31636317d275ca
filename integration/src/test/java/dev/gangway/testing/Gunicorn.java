package dev.gangway.testing;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A WSGI application under gunicorn. As a static {@code @RegisterExtension} it is stopped after the class. */
public final class Gunicorn implements AutoCloseable, AfterAllCallback {
    private final Folder folder = new Folder();
    private final Server server;

    /** {@code source} defines {@code app}. It is served on a Unix socket, and wherever the {@code options} add. */
    public Gunicorn(String source, String... options) {
        folder.write("application.py", source);
        List<String> command =
                new ArrayList<>(List.of("gunicorn", "--preload", "--graceful-timeout=1", "--bind", address()));
        command.addAll(List.of(options));
        command.add("application:app");
        server = new Server(new ProcessBuilder(command).directory(folder.path().toFile()));
        server.awaitReady(() -> server.err().contains("Booting worker"));
    }

    /** As the key {@code http} takes it. */
    public String address() {
        return "unix:" + folder.resolve("http.sock");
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
