package dev.gangway.testing;

import static dev.gangway.testing.Folder.io;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * A back end on loopback that does with each path what the test tells it to, a thread for each connection. A path with no
 * script gets 404. As a static {@code @RegisterExtension} it is closed after the class.
 */
public final class ScriptedBackend implements AutoCloseable, AfterAllCallback {
    private final boolean fastCgi;
    private final int port = Server.freePort();
    private final Map<String, Answer> answers = new ConcurrentHashMap<>();
    private final Queue<BackendCall> calls = new ConcurrentLinkedQueue<>();
    private final Set<Socket> open = ConcurrentHashMap.newKeySet();
    private ServerSocket listener;
    private Thread acceptor;

    /** What to do with a request. An HTTP connection is kept afterwards unless this closes it. */
    @FunctionalInterface
    public interface Answer {
        void give(BackendCall call) throws Exception;
    }

    private ScriptedBackend(boolean fastCgi) {
        this.fastCgi = fastCgi;
        start();
    }

    public static ScriptedBackend http() {
        return new ScriptedBackend(false);
    }

    public static ScriptedBackend fastCgi() {
        return new ScriptedBackend(true);
    }

    public String address() {
        return "127.0.0.1:" + port;
    }

    /** Its {@code [backend.NAME]}, to which more keys may be appended. */
    public String table(String name) {
        return "[backend.%s]\n%s = \"%s\"\n%s"
                .formatted(
                        name,
                        fastCgi ? "fastcgi" : "http",
                        address(),
                        fastCgi ? "script = \"/srv/app/index.php\"\n" : "");
    }

    /** Sets, or replaces, what a path gets. */
    public ScriptedBackend on(String path, Answer answer) {
        answers.put(path, answer);
        return this;
    }

    /** The requests for a path so far, oldest first. */
    public List<BackendCall> calls(String path) {
        return calls.stream().filter(call -> call.path().equals(path)).toList();
    }

    public BackendCall lastCall(String path) {
        assertThat(calls(path)).as("the requests for %s", path).isNotEmpty();
        return calls(path).get(calls(path).size() - 1);
    }

    public void forgetCalls() {
        calls.clear();
    }

    public int openConnections() {
        return open.size();
    }

    /** Listens again, on the same port, after {@link #close}. */
    public void start() {
        ServerSocket socket = io(() -> new ServerSocket(port, 512, InetAddress.getLoopbackAddress()));
        listener = socket;
        acceptor = background(() -> {
            while (true) {
                Socket connection = socket.accept();
                open.add(connection);
                background(() -> serve(connection));
            }
        });
    }

    private Void serve(Socket connection) throws Exception {
        try (connection) {
            connection.setTcpNoDelay(true);
            InputStream in = new BufferedInputStream(connection.getInputStream());
            for (int number = 1; number == 1 || !fastCgi; number++) {
                BackendCall call = new BackendCall(connection, in, fastCgi, number);
                calls.add(call);
                answers.getOrDefault(call.path(), unknown -> unknown.respond(404, "no such path"))
                        .give(call);
                call.body();
            }
            return null;
        } finally {
            open.remove(connection);
        }
    }

    private static Thread background(Callable<Void> work) {
        Thread thread = new Thread(() -> {
            try {
                work.call();
            } catch (IOException | UncheckedIOException closed) {
                // That is how every connection ends.
            } catch (Exception e) {
                throw new IllegalStateException(e);
            }
        });
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    /** Goes down, with all its connections. */
    @Override
    public void close() {
        io(() -> {
            listener.close();
            acceptor.join();
            for (Socket connection : open) {
                connection.close();
            }
            return this;
        });
    }

    @Override
    public void afterAll(ExtensionContext context) {
        close();
    }
}
