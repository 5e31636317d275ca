package dev.gangway.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterTestExecutionCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * A site, and the built daemon serving it. Give listeners port 0, and ask for the port. As a static
 * {@code @RegisterExtension} it serves a whole class; otherwise {@link #start} and {@link #close} it.
 */
public final class Gangway implements AutoCloseable, BeforeAllCallback, AfterAllCallback, AfterTestExecutionCallback {
    private final Folder site = new Folder();
    private Server server;

    public Gangway(String settings) {
        site.write("gangway.toml", settings);
    }

    /** Writes a file of the site, before or while it is served. One that starts with {@code #!} is executable. */
    public Gangway with(String name, String text) {
        site.write(name, text);
        return this;
    }

    public Folder site() {
        return site;
    }

    /** Starts the daemon, or starts it again on the same site after {@code server().stop()} or {@code kill()}. */
    public Gangway start() {
        return start(Server.gangwayCommand("serve", site.path()));
    }

    /** Starts it with a command of the test's own. */
    public Gangway start(ProcessBuilder command) {
        if (server != null) {
            server.close();
        }
        server = new Server(command);
        server.awaitReady(
                () -> Pattern.compile("gangway ready.*\n").matcher(server.out()).find());
        return this;
    }

    public Server server() {
        return server;
    }

    /** The address of a listener, such as {@code "fastcgi"}, as the ready line spells it. */
    public String address(String listener) {
        Matcher address =
                Pattern.compile("gangway ready.*? " + listener + "=(\\S+)").matcher(server.out());
        assertThat(address.find())
                .as("a %s listener in: %s", listener, server.out())
                .isTrue();
        return address.group(1);
    }

    public int port(String listener) {
        String address = address(listener);
        return Integer.parseInt(address.substring(address.lastIndexOf(':') + 1));
    }

    /** A new visitor to the HTTP listener. */
    public Client client() {
        return new Client(port("http"));
    }

    public Reply get(String target, String... headers) {
        return client().get(target, headers);
    }

    /** What the FastCGI listener answers, head and body, to a GET from a front end that sends these variables too. */
    public String getByFastCgi(String target, Map<String, String> variables) {
        ProcessBuilder frontEnd = new ProcessBuilder("cgi-fcgi", "-bind", "-connect", address("fastcgi"));
        frontEnd.environment().putAll(Map.of("REQUEST_METHOD", "GET", "REQUEST_URI", target));
        frontEnd.environment().putAll(variables);
        return Run.of(frontEnd).succeeds().out();
    }

    /** The log, but for the one line that depends on who runs the tests. */
    public String log() {
        return server.err().replaceFirst(".*serving as root.*\n", "");
    }

    /** Waits for a line of the log that holds all of {@code parts}, and returns it. */
    public String awaitLog(String... parts) {
        Supplier<Optional<String>> found = () -> log().lines()
                .filter(line -> Stream.of(parts).allMatch(line::contains))
                .findFirst();
        Patience.eventually(() -> assertThat(found.get())
                .as("a line with %s in:%n%s", List.of(parts), log())
                .isPresent());
        return found.get().orElseThrow();
    }

    /** Replaces {@code gangway.toml}, and waits until the daemon has applied it. */
    public void edit(String settings) {
        LongSupplier applied = () -> log().lines()
                .filter(line -> line.endsWith("the edit was applied"))
                .count();
        long before = applied.getAsLong();
        site.write("gangway.toml", settings);
        Patience.eventually(() -> assertThat(applied.getAsLong()).as(log()).isGreaterThan(before));
    }

    /** The daemon's children and theirs. */
    public List<ProcessHandle> children() {
        return server.process().descendants().toList();
    }

    @Override
    public void close() {
        try (site) {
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
    public void afterTestExecution(ExtensionContext context) {
        if (context.getExecutionException().isPresent()) {
            List<String> lines = log().lines().toList();
            System.err.println("The daemon's log ends:\n"
                    + String.join("\n", lines.subList(Math.max(0, lines.size() - 15), lines.size())));
        }
    }

    @Override
    public void afterAll(ExtensionContext context) {
        close();
    }
}
