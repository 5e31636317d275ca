package dev.gangway.caching;

import static dev.gangway.testing.Folder.io;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.gangway.testing.Patience;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A well-behaved HTTP back end whose answers a test sets path by path, and which remembers what it was asked. */
final class Application implements AfterAllCallback, AutoCloseable {
    static {
        // Otherwise each body waits 40 ms for the acknowledgement of its head.
        System.setProperty("sun.net.httpserver.nodelay", "true");
    }

    private final HttpServer server =
            io(() -> HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 500));
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final Map<String, Function<Asked, Answer>> paths = new ConcurrentHashMap<>();
    private final Map<String, List<Asked>> asked = new ConcurrentHashMap<>();

    /** A request. {@code number} counts those for its path, from 1. */
    record Asked(int number, String method, String target, Map<String, List<String>> headers) {
        String header(String name) {
            return String.join(", ", headers.getOrDefault(name, List.of()));
        }
    }

    /** A response. Headers are whole lines, and it is HTML unless they say otherwise. */
    record Answer(int status, String body, List<String> headers) {}

    static Answer answer(int status, String body, String... headers) {
        return new Answer(status, body, List.of(headers));
    }

    Application() {
        server.createContext("/", this::serve);
        server.setExecutor(threads);
        server.start();
    }

    /** A site with an HTTP listener, on which this is the back end {@code app}. */
    String settings(String more) {
        return more + "\n[listen]\nhttp = 0\n[backend.app]\nhttp = '" + address() + "'\n";
    }

    String address() {
        return "127.0.0.1:" + server.getAddress().getPort();
    }

    Application on(String path, Function<Asked, Answer> answer) {
        paths.put(path, answer);
        return this;
    }

    /** Answers 200, with {@code #} in the body standing for the request's number. */
    Application on(String path, String body, String... headers) {
        return on(
                path, request -> answer(200, body.replaceAll("(?<!--)#", Integer.toString(request.number())), headers));
    }

    List<Asked> asked(String path) {
        return asked.computeIfAbsent(path, same -> new CopyOnWriteArrayList<>());
    }

    Asked last(String path) {
        return asked(path).get(asked(path).size() - 1);
    }

    private void serve(HttpExchange exchange) throws IOException {
        try (exchange) {
            exchange.getRequestBody().readAllBytes();
            String path = exchange.getRequestURI().getPath();
            Answer answer =
                    paths.getOrDefault(path, any -> answer(404, "missing")).apply(note(path, exchange));
            answer.headers().stream().map(line -> line.split(": ", 2)).forEach(header -> exchange.getResponseHeaders()
                    .add(header[0], header[1]));
            if (answer.status() != 304) {
                exchange.getResponseHeaders().putIfAbsent("Content-type", List.of("text/html"));
            }
            byte[] body = answer.body().getBytes(UTF_8);
            boolean empty = body.length == 0 || exchange.getRequestMethod().equals("HEAD");
            exchange.sendResponseHeaders(answer.status(), empty ? -1 : body.length);
            if (!empty) {
                exchange.getResponseBody().write(body);
            }
        }
    }

    private synchronized Asked note(String path, HttpExchange exchange) {
        Map<String, List<String>> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        headers.putAll(exchange.getRequestHeaders());
        Asked request = new Asked(
                asked(path).size() + 1,
                exchange.getRequestMethod(),
                exchange.getRequestURI().toString(),
                headers);
        asked(path).add(request);
        return request;
    }

    /** Starts each request on a thread of its own. */
    <T> List<CompletableFuture<T>> together(int count, IntFunction<T> request) {
        return IntStream.range(0, count)
                .mapToObj(i -> CompletableFuture.supplyAsync(() -> request.apply(i), threads))
                .toList();
    }

    /** Blocks an answer until the test lets it go. */
    static void await(CountDownLatch latch) {
        assertThat(io(() -> latch.await(Patience.LIMIT.toSeconds(), TimeUnit.SECONDS)))
                .isTrue();
    }

    @Override
    public void afterAll(ExtensionContext context) {
        close();
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}
