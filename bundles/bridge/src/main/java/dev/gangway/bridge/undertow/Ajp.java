package dev.gangway.bridge.undertow;

import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Settings;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.RequestId;
import dev.gangway.bridge.ApacheEntityTags;
import dev.gangway.bridge.RequestHeads;
import io.undertow.UndertowOptions;
import io.undertow.security.impl.ExternalAuthenticationMechanism;
import io.undertow.server.HttpServerExchange;
import io.undertow.server.OpenListener;
import io.undertow.server.RenegotiationRequiredException;
import io.undertow.server.SSLSessionInfo;
import io.undertow.server.protocol.ajp.AjpOpenListener;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.security.cert.CertificateEncodingException;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.jspecify.annotations.Nullable;
import org.xnio.OptionMap;

/** AJP/1.3. A kept connection has no time limit between requests: closing it is left to the front end. */
record Ajp() implements Protocol {
    private static final String SECRET_PROPERTY = "io.undertow.ajp.AJP_SECRET";

    /** Undertow builds a response's head in one buffer. */
    private static final int LARGEST_PACKET = 64 * 1024;

    @Override
    public Listener listener() {
        return Listener.AJP;
    }

    @Override
    public OpenListener open(OptionMap.Builder options, Settings settings) {
        options.set(UndertowOptions.AJP_ALLOWED_REQUEST_ATTRIBUTES_PATTERN, "\\w+");
        // Undertow reads the property once, as its class is loaded. Left there, it would show in the console.
        System.setProperty(
                SECRET_PROPERTY, Octets.of(settings.ajpSecret().orElseThrow().reveal()));
        try {
            return new AjpOpenListener(new BufferPool(LARGEST_PACKET, 16, 2), options.getMap());
        } finally {
            System.clearProperty(SECRET_PROPERTY);
        }
    }

    @Override
    public int bufferSize() {
        return LARGEST_PACKET;
    }

    @Override
    public InputScanner headScanner() {
        return new AjpHeadScanner();
    }

    @Override
    public boolean servesVisitors() {
        return false;
    }

    @Override
    public void describe(HttpServerExchange exchange, UndertowConnection connection, Map<String, String> variables) {
        InetSocketAddress server = exchange.getDestinationAddress();
        InetSocketAddress visitor = exchange.getSourceAddress();
        variables.put("SERVER_NAME", server.getHostString());
        variables.put("SERVER_PORT", Integer.toString(server.getPort()));
        variables.put("REMOTE_ADDR", ConnectionAddresses.spell(visitor));
        variables.put("REMOTE_PORT", Integer.toString(visitor.getPort()));
        variables.put("REQUEST_SCHEME", exchange.getRequestScheme());
        put(variables, "REMOTE_USER", exchange.getAttachment(HttpServerExchange.REMOTE_USER));
        put(
                variables,
                "AUTH_TYPE",
                exchange.getAttachment(ExternalAuthenticationMechanism.EXTERNAL_AUTHENTICATION_TYPE));
        Map<String, String> attributes = exchange.getAttachment(HttpServerExchange.REQUEST_ATTRIBUTES);
        if (attributes != null) {
            // Apache takes AJP_ off the front of these. Put back, it keeps them from posing as other variables.
            attributes.forEach((name, value) ->
                    put(variables, name.equals("AJP_LOCAL_ADDR") ? "SERVER_ADDR" : "AJP_" + name, value));
        }
        put(variables, RequestId.VARIABLE, variables.get("AJP_" + RequestId.VARIABLE));
        // Apache can set no variable of the site's choosing over AJP, so the user whom it has checked stands for that
        // of [identity].
        connection
                .port
                .identity()
                .user()
                .filter(name -> !name.startsWith("HTTP_") && !name.startsWith("AJP_"))
                .ifPresent(name -> put(variables, name, variables.get("REMOTE_USER")));
        ApacheEntityTags.restore(variables);
        if (connection.isFromTrustedProxy()) {
            RequestHeads.believeRequestId(variables);
        }
        if (exchange.getRequestScheme().equals("https")) {
            variables.put("HTTPS", "on");
            SSLSessionInfo tls = exchange.getConnection().getSslSessionInfo();
            if (tls != null) {
                describe(tls, variables);
            }
        }
    }

    /** The names are mod_ssl's. */
    private static void describe(SSLSessionInfo tls, Map<String, String> variables) {
        put(variables, "SSL_PROTOCOL", tls.getSecureProtocol());
        put(variables, "SSL_CIPHER", tls.getCipherSuite());
        variables.put("SSL_CIPHER_USEKEYSIZE", Integer.toString(tls.getKeySize()));
        byte[] session = tls.getSessionId();
        if (session != null) {
            // Undertow has taken Apache's hexadecimal digits for Base64.
            variables.put("SSL_SESSION_ID", Base64.getEncoder().encodeToString(session));
        }
        certificate(tls).ifPresent(pem -> variables.put("SSL_CLIENT_CERT", pem));
    }

    private static Optional<String> certificate(SSLSessionInfo tls) {
        try {
            String base64 = Base64.getMimeEncoder(64, new byte[] {'\n'})
                    .encodeToString(tls.getPeerCertificates()[0].getEncoded());
            return Optional.of("-----BEGIN CERTIFICATE-----\n" + base64 + "\n-----END CERTIFICATE-----\n");
        } catch (SSLPeerUnverifiedException | RenegotiationRequiredException | CertificateEncodingException none) {
            return Optional.empty();
        }
    }

    private static void put(Map<String, String> variables, String name, @Nullable String value) {
        if (value != null) {
            variables.put(name, value);
        }
    }

    @Override
    public boolean needsChunks(HttpServerExchange exchange) {
        return false;
    }

    @Override
    public byte[] invitation(HttpServerExchange exchange) {
        return new byte[0];
    }

    /** SEND_HEADERS with an empty reason and no headers, then END_RESPONSE without reuse. */
    @Override
    public byte[] refusal(int status) {
        return new byte[] {'A', 'B', 0, 8, 4, (byte) (status >> 8), (byte) status, 0, 0, 0, 0, 0, 'A', 'B', 0, 2, 5, 0};
    }

    /** SEND_HEADERS has its length, its type, the status, the reason and the number of headers, and then the headers. */
    @Override
    public ByteBuffer insertHeaders(ByteBuffer head, List<Header> more) throws IOException {
        int reasonAt = head.position() + 7;
        int opening = 7 + 2 + head.getChar(reasonAt) + 1 + 2;
        int added = more.stream()
                .mapToInt(header -> header.name().length() + header.value().length() + 6)
                .sum();
        int length = head.getChar(head.position() + 2) + added;
        if (4 + length > LARGEST_PACKET) {
            throw new IOException("its headers do not fit in an AJP packet");
        }
        ByteBuffer out = ByteBuffer.allocate(opening + added);
        out.put(head.slice(head.position(), opening));
        head.position(head.position() + opening);
        out.putChar(2, (char) length).putChar(opening - 2, (char) (out.getChar(opening - 2) + more.size()));
        for (Header header : more) {
            for (String text : List.of(header.name(), header.value())) {
                out.putChar((char) text.length()).put(Octets.bytes(text)).put((byte) 0);
            }
        }
        return out.flip();
    }

    @Override
    public String rejection() {
        return "its request is malformed, came too slowly or lacks the secret; give the front end ajp.secret";
    }
}
