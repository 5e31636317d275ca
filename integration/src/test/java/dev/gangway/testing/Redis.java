package dev.gangway.testing;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A real redis-server on loopback. It syncs every write, so what it has acknowledged outlives {@link #kill}. */
public final class Redis implements AutoCloseable, BeforeAllCallback, AfterAllCallback {
    private final Folder folder = new Folder();
    private final int port = Server.freePort();
    private final List<String> options;
    private Server server;

    /** Options are words for its command line, such as {@code "--requirepass", "secret"}. */
    public Redis(String... options) {
        this.options = List.of(options);
    }

    public int port() {
        return port;
    }

    public String url() {
        return "redis://127.0.0.1:" + port;
    }

    /** Starts it, or starts it again with the data that it had. */
    public Redis start() {
        if (server != null) {
            server.close();
        }
        ProcessBuilder command = new ProcessBuilder(
                "redis-server", "--bind", "127.0.0.1", "--port", "" + port, "--save", "", "--appendonly", "yes");
        command.command()
                .addAll(List.of(
                        "--appendfsync", "always", "--dir", folder.path().toString()));
        command.command().addAll(options);
        server = new Server(command);
        server.awaitReady(() -> server.out().contains("Ready to accept connections"));
        return this;
    }

    public void kill() {
        server.kill();
    }

    /** What redis-cli prints for a command. */
    public String cli(String... command) {
        return Run.of(Stream.concat(Stream.of("redis-cli", "-p", "" + port), Stream.of(command))
                        .toArray(String[]::new))
                .succeeds()
                .out()
                .strip();
    }

    /**
     * How often each command has run since {@code CONFIG RESETSTAT}, in scripts too. These are left out, and so is what an
     * idle node sends: PING, and its check-ins.
     */
    public Map<String, Integer> commands() {
        Map<String, Integer> commands = new HashMap<>(allCommands());
        commands.keySet()
                .removeAll(List.of("ping", "hello", "eval", "hdel", "time", "hget", "hgetall", "hset", "zcount"));
        return commands;
    }

    /** The same, with those that an idle node sends too. */
    public Map<String, Integer> allCommands() {
        return Pattern.compile("cmdstat_(?!config|info)([^:]+):calls=(\\d+)")
                .matcher(cli("INFO", "commandstats"))
                .results()
                .collect(Collectors.toMap(stat -> stat.group(1), stat -> Integer.valueOf(stat.group(2))));
    }

    @Override
    public void close() {
        try (folder) {
            if (server != null) {
                server.close();
            }
        }
    }

    @Override
    public void beforeAll(ExtensionContext context) {
        start();
    }

    @Override
    public void afterAll(ExtensionContext context) {
        close();
    }
}
