package dev.gangway.get;

import dev.gangway.boot.CommandFailure;
import dev.gangway.internal.io.TlsClient;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;

/** Connects to a Gopher server. */
public final class GopherConnector {
    private static final int PATIENCE_MILLIS = 90_000;

    private GopherConnector() {}

    /** It uses TLS if asked to, for {@code gophers}, and for New Gopher anywhere but on loopback. */
    public static Socket to(GopherUrl url, boolean tls, Optional<Path> authority) throws IOException {
        InetSocketAddress address = new InetSocketAddress(url.host(), url.port());
        if (address.isUnresolved()) {
            throw new IOException("there is no such host");
        }
        boolean secure = tls
                || authority.isPresent()
                || url.scheme().equals("gophers")
                || (url.isNew() && !address.getAddress().isLoopbackAddress());
        Optional<SSLContext> trust = secure ? Optional.of(trusting(authority)) : Optional.empty();
        Socket socket = new Socket();
        try {
            socket.connect(address, PATIENCE_MILLIS);
            socket.setSoTimeout(PATIENCE_MILLIS);
            return trust.isPresent() ? handshake(trust.get(), socket, url) : socket;
        } catch (IOException e) {
            socket.close();
            throw e;
        }
    }

    private static Socket handshake(SSLContext trust, Socket socket, GopherUrl url) throws IOException {
        try {
            return TlsClient.secure(trust, socket, url.host());
        } catch (SSLException e) {
            boolean untrusted = String.valueOf(e.getMessage()).contains("PKIX");
            throw new IOException(
                    untrusted
                            ? "its certificate is not trusted, or has expired; to trust it, name it with --ca-file"
                            : "TLS failed (" + e.getMessage()
                                    + "); see that the server has a certificate for this name",
                    e);
        }
    }

    private static SSLContext trusting(Optional<Path> authority) {
        try {
            return TlsClient.trusting(authority);
        } catch (GeneralSecurityException | IOException e) {
            String source = authority.map(Path::toString).orElse("Java's trust store");
            throw new CommandFailure(source + " cannot be read as certificates; name a PEM file");
        }
    }
}
