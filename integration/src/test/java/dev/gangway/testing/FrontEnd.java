package dev.gangway.testing;

import java.util.ArrayList;
import java.util.List;

/** A real web server on a loopback port of its own, with its settings and logs in a temporary folder. */
public abstract class FrontEnd implements AutoCloseable {
    protected final Folder folder = new Folder();
    protected final int port = Server.freePort();
    private Server server;

    /** The command that runs it in the foreground, logging to stderr. */
    protected abstract ProcessBuilder command();

    /** Starts it, or stops it and starts it again on the same port. */
    public final void restart() {
        if (server != null) {
            server.close();
        }
        server = new Server(command()).awaitPort(port);
    }

    public final Server server() {
        return server;
    }

    public final int port() {
        return port;
    }

    /** A new visitor. */
    public final Client client() {
        return new Client(port);
    }

    public final Reply get(String target, String... headers) {
        return client().get(target, headers);
    }

    /** Its error log. */
    public final String log() {
        return server.err();
    }

    /** What {@code gangway front} prints for a daemon that is running. */
    public static String printed(String name, Gangway gangway, String listener, int port, String... options) {
        List<Object> arguments = new ArrayList<>(List.of(
                "front",
                name,
                gangway.site().path(),
                "--listen=127.0.0.1:" + port,
                "--protocol=" + listener,
                "--to=" + gangway.address(listener)));
        arguments.addAll(List.of(options));
        return Run.gangway(arguments.toArray()).succeeds().out();
    }

    @Override
    public final void close() {
        try (folder) {
            if (server != null) {
                server.close();
            }
        }
    }
}
