package dev.gangway.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gangway.api.web.Header;
import dev.gangway.api.web.Headers;
import java.util.stream.Stream;

/**
 * One request that a {@link Source} has received, and the means to answer it now or later. Headers are whole lines, such as {@code
 * "Age: 5"}. A response is HTML unless they say otherwise.
 */
public abstract class Call {
    final Scheduler scheduler;
    int number;

    Call(Scheduler scheduler) {
        this.scheduler = scheduler;
    }

    /** Its place among the calls of its source, from 1. */
    public int number() {
        return number;
    }

    public abstract String method();

    /** A header of the request, or the empty string. */
    public abstract String header(String name);

    /** The request's body. */
    public abstract String body();

    /** Whether Gangway has stopped listening for the answer. */
    public abstract boolean isAbandoned();

    /** Answers with status 200. */
    public void answer(String body, String... headers) {
        answer(200, body, headers);
    }

    public void answer(int status, String body, String... headers) {
        answer(status, body.getBytes(UTF_8), headers);
    }

    public void answer(int status, byte[] body, String... headers) {
        writeWhole(status, withType(status, headers), body);
        scheduler.react();
    }

    /** Sends the head of a response whose body follows by {@link #send} and {@link #end}. */
    public void begin(int status, String... headers) {
        writeHead(status, withType(status, headers));
        scheduler.react();
    }

    public void send(String text) {
        writePiece(text.getBytes(UTF_8));
        scheduler.react();
    }

    public void end() {
        writeEnd();
        scheduler.react();
    }

    /** Breaks off, before the response or in the middle of it: a porthole crashes, and a back end closes its connection. */
    public void fail() {
        breakOff();
        scheduler.react();
    }

    abstract void writeWhole(int status, Headers headers, byte[] body);

    abstract void writeHead(int status, Headers headers);

    abstract void writePiece(byte[] piece);

    abstract void writeEnd();

    abstract void breakOff();

    private static Headers withType(int status, String... lines) {
        Headers headers = parse(Stream.of(lines));
        return status == 304 || headers.first("Content-Type").isPresent()
                ? headers
                : headers.with("Content-Type", "text/html");
    }

    static Headers parse(Stream<String> lines) {
        return new Headers(lines.map(line -> line.split(":", 2))
                .map(parts -> new Header(parts[0], parts[1].strip()))
                .toList());
    }
}
