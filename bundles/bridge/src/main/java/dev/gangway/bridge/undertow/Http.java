package dev.gangway.bridge.undertow;

import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Settings;
import dev.gangway.api.text.Hosts;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Status;
import dev.gangway.bridge.RequestHeads;
import io.undertow.UndertowOptions;
import io.undertow.server.HttpServerExchange;
import io.undertow.server.OpenListener;
import io.undertow.server.protocol.http.HttpOpenListener;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.xnio.OptionMap;

/** HTTP/1.0 and HTTP/1.1. */
record Http() implements Protocol {
    /** Longer than the minute for which proxies keep an idle connection, so that it is they who close it. */
    private static final Duration IDLE_TIME = Duration.ofSeconds(75);

    @Override
    public Listener listener() {
        return Listener.HTTP;
    }

    @Override
    public OpenListener open(OptionMap.Builder options, Settings settings) {
        options.set(UndertowOptions.NO_REQUEST_TIMEOUT, (int) IDLE_TIME.toMillis());
        return new HttpOpenListener(new BufferPool(bufferSize(), 64, 4), options.getMap());
    }

    @Override
    public int bufferSize() {
        return 16 * 1024;
    }

    @Override
    public InputScanner headScanner() {
        return new HttpHeadScanner();
    }

    @Override
    public boolean servesVisitors() {
        return true;
    }

    @Override
    public void describe(HttpServerExchange exchange, UndertowConnection connection, Map<String, String> variables) {
        ConnectionAddresses addresses = connection.addresses();
        String host = variables.getOrDefault("HTTP_HOST", "");
        variables.put("SERVER_NAME", host.isEmpty() ? addresses.serverName() : Hosts.withoutPort(host));
        variables.put("SERVER_ADDR", addresses.serverAddress());
        variables.put("SERVER_PORT", addresses.serverPortFor(host));
        variables.put("REMOTE_ADDR", addresses.remoteAddress());
        variables.put("REMOTE_PORT", addresses.remotePort());
        variables.put("REQUEST_SCHEME", "http");
        if (connection.isFromTrustedProxy()) {
            ForwardedHeaders.apply(variables, connection.port.clients()::trusts);
            RequestHeads.believeRequestId(variables);
        } else {
            connection.port.identity().disbelieve(variables);
        }
    }

    @Override
    public boolean needsChunks(HttpServerExchange exchange) {
        return exchange.isHttp11();
    }

    @Override
    public byte[] invitation(HttpServerExchange exchange) {
        boolean waits = exchange.isHttp11()
                && "100-continue".equalsIgnoreCase(exchange.getRequestHeaders().getFirst("Expect"));
        return Octets.bytes(waits ? "HTTP/1.1 100 Continue\r\n\r\n" : "");
    }

    @Override
    public byte[] refusal(int status) {
        String line = status + " " + Status.reason(status);
        return Octets.bytes("HTTP/1.1 " + line + "\r\nContent-Type: text/plain; charset=utf-8\r\nContent-Length: "
                + (line.length() + 1) + "\r\nConnection: close\r\n\r\n" + line + "\n");
    }

    @Override
    public ByteBuffer insertHeaders(ByteBuffer head, List<Header> more) {
        StringBuilder text = new StringBuilder();
        char last = 0;
        while (last != '\n') {
            last = (char) (head.get() & 0xff);
            text.append(last);
        }
        more.forEach(header ->
                text.append(header.name()).append(": ").append(header.value()).append("\r\n"));
        return ByteBuffer.wrap(Octets.bytes(text.toString()));
    }

    @Override
    public String rejection() {
        return "its request is malformed or came too slowly";
    }
}
