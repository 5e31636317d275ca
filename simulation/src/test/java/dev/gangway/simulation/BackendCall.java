package dev.gangway.simulation;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Headers;

/** One request that a scripted back end has read from a connection. The answer is written in the protocol of the request. */
public abstract class BackendCall extends Call {
    final MemoryLink link;
    private final int placeOnConnection;
    private final String method;
    private final String target;
    private final Headers headers;
    private final String body;

    BackendCall(MemoryLink link, String method, String target, Headers headers, String body) {
        super(link.scheduler);
        this.link = link;
        this.placeOnConnection = link.requests() + 1;
        this.method = method;
        this.target = target;
        this.headers = headers;
        this.body = Octets.text(body);
    }

    @Override
    public String method() {
        return method;
    }

    /** The path and the query, as they were sent. */
    public String target() {
        return target;
    }

    @Override
    public String header(String name) {
        return String.join(", ", headers.all(name));
    }

    @Override
    public String body() {
        return body;
    }

    /** The port of the address that was called. */
    public int port() {
        return link.port();
    }

    /** Its place among the requests of its connection, from 1. */
    public int placeOnConnection() {
        return placeOnConnection;
    }

    /** How many of the pieces that were sent Gangway has not yet read. */
    public int unreadPieces() {
        return link.unreadPieces();
    }

    @Override
    public boolean isAbandoned() {
        return !link.isOpen();
    }

    /** Sends these octets with no framing. */
    public void raw(String octets) {
        link.deliver(octets);
        scheduler.react();
    }

    @Override
    void breakOff() {
        link.hangUp();
    }

    static String lines(Headers headers) {
        return headers.list().stream()
                        .map(header -> header.name() + ": " + header.value() + "\r\n")
                        .collect(joining()) + "\r\n";
    }
}
