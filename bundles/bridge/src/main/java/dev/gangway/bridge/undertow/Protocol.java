package dev.gangway.bridge.undertow;

import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Settings;
import dev.gangway.api.web.Header;
import io.undertow.server.HttpServerExchange;
import io.undertow.server.OpenListener;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.xnio.OptionMap;

/** What sets apart the two protocols that Undertow speaks for Gangway. */
sealed interface Protocol permits Http, Ajp {
    Listener listener();

    /** Undertow's parser, given the options that both protocols share. */
    OpenListener open(OptionMap.Builder options, Settings settings);

    /** The size of Undertow's buffers. They are outside the heap, and a connection holds one while a write is half done. */
    int bufferSize();

    InputScanner headScanner();

    /**
     * Whether its peers may be visitors, and not only front ends. Those are counted for each address, may be relayed with a
     * PROXY header, and may stop sending while they wait for a response.
     */
    boolean servesVisitors();

    /** Adds the variables that say who is talking to whom. */
    void describe(HttpServerExchange exchange, UndertowConnection connection, Map<String, String> variables);

    /** Whether a body of unknown length has to be sent in chunks, to have an end that can be told from a failure. */
    boolean needsChunks(HttpServerExchange exchange);

    /** What a client is owed before it sends the body, if anything. */
    byte[] invitation(HttpServerExchange exchange);

    /** A whole response with this status, after which the connection closes. */
    byte[] refusal(int status);

    /**
     * Takes from {@code head}, a response's head as Undertow has written it, what comes before the first header.
     *
     * @return what to send in place of that, so that {@code more} come before Undertow's own headers
     */
    ByteBuffer insertHeaders(ByteBuffer head, List<Header> more) throws IOException;

    /** Why Undertow would close a connection in the head of a request, and the remedy. */
    String rejection();
}
