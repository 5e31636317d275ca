package dev.gangway.gopher.serve;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Loop;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.site.Settings;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestId;
import dev.gangway.api.web.RequestNotes;
import dev.gangway.gopher.model.Selectors;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * What a client asks for, in no dialect. Its strings are {@link Octets}.
 *
 * @param settings as they were when it came
 * @param ended completed on the loop once it is answered, or the client has gone
 */
public record GopherRequest(
        ClientConnection client,
        Settings settings,
        String selector,
        String search,
        Optional<Data> data,
        CompletableFuture<Void> ended,
        String id,
        RequestNotes notes) {
    /**
     * What the client sends with it.
     *
     * @param mediaType empty if the client does not say
     */
    public record Data(String mediaType, Body body) {}

    public GopherRequest(
            ClientConnection client, Settings settings, String selector, String search, Optional<Data> data) {
        this(
                client,
                settings,
                selector,
                search,
                data,
                new CompletableFuture<>(),
                RequestId.random(),
                new RequestNotes());
    }

    public Loop loop() {
        return client.loop();
    }

    public MemoryAccount memory() {
        return client.memory();
    }

    public String host() {
        return client.host(settings);
    }

    public int port() {
        return client.port(settings);
    }

    /** A plain request for something else, in the same exchange. */
    public GopherRequest redirectedTo(String other) {
        return new GopherRequest(client, settings, other, "", Optional.empty(), ended, id, notes);
    }

    public GopherRequest with(String search, Optional<Data> data) {
        return new GopherRequest(client, settings, selector, search, data, ended, id, notes);
    }

    /** The request that is counted and logged. It has only the variables that every Gopher request has. */
    public Request cgiRequest() {

        return new Request(
                Selectors.routed(selector).orElse("/"),
                Map.of(
                        "REQUEST_METHOD",
                        data.isPresent() ? "POST" : "GET",
                        RequestId.VARIABLE,
                        id,
                        "REQUEST_SCHEME",
                        client.scheme(),
                        "REQUEST_URI",
                        selector.isEmpty() ? "/" : selector,
                        "SERVER_PROTOCOL",
                        client.speaksNewGopher() ? "GOPHER/3.0" : "RFC1436",
                        "REMOTE_ADDR",
                        client.remote().getAddress().getHostAddress()),
                data.map(Data::body).orElseGet(Bytes::empty),
                loop(),
                ended,
                memory(),
                Optional.empty(),
                notes,
                Map.of());
    }
}
