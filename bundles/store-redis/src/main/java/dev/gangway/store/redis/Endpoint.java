package dev.gangway.store.redis;

import dev.gangway.api.web.Failure;
import dev.gangway.internal.io.TlsClient;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.Optional;

/** A Redis server, and the way to reach it. */
record Endpoint(RedisUrl url, Optional<Path> authority) implements Locator {
    /** How long Redis may take to accept a connection or to answer, before it counts as down. */
    static final Duration PATIENCE = Duration.ofSeconds(3);

    @Override
    public Endpoint primary() {
        return this;
    }

    @Override
    public int database() {
        return url.database();
    }

    /** The certificates to trust are read for each connection, so a renewed file needs no restart. */
    Socket connect() throws IOException, GeneralSecurityException {
        Socket socket = new Socket();
        try {
            socket.setTcpNoDelay(true);
            socket.setSoTimeout((int) PATIENCE.toMillis());
            socket.connect(new InetSocketAddress(url.host(), url.port()), (int) PATIENCE.toMillis());
            return url.tls() ? TlsClient.secure(TlsClient.trusting(authority), socket, url.host()) : socket;
        } catch (IOException | GeneralSecurityException | RuntimeException e) {
            socket.close();
            throw e;
        }
    }

    /** The 503 for something that went wrong in talking to it. */
    Failure failure(Throwable thrown) {
        if (thrown instanceof Failure failure) {
            return failure;
        }
        return new Failure(
                503,
                "Redis at " + url + " cannot be used (" + cause(thrown)
                        + "); check that it runs, and [store] in gangway.toml");
    }

    /** What went wrong, with no password in it. */
    static String cause(Throwable thrown) {
        String cause = thrown.getCause() == null
                ? String.valueOf(thrown.getMessage())
                : thrown.getCause().toString();
        // Redis quotes the arguments of a command that it does not know, and AUTH can be renamed away.
        return cause.replaceFirst("(?s),? with args beginning with.*", "").replaceFirst("[.\\s]+$", "");
    }
}
