package dev.gangway.get;

import dev.gangway.boot.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;

/** Connects to a Gopher server. */
public final class Dial {
    private static final int PATIENCE_MILLIS = 90_000;

    private Dial() {}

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
        Optional<SSLSocketFactory> factory = secure ? Optional.of(trusting(authority)) : Optional.empty();
        Socket socket = new Socket();
        try {
            socket.connect(address, PATIENCE_MILLIS);
            socket.setSoTimeout(PATIENCE_MILLIS);
            return factory.isPresent() ? handshake(factory.get(), socket, url) : socket;
        } catch (IOException e) {
            socket.close();
            throw e;
        }
    }

    private static Socket handshake(SSLSocketFactory factory, Socket socket, GopherUrl url) throws IOException {
        SSLSocket secured = (SSLSocket) factory.createSocket(socket, url.host(), url.port(), true);
        SSLParameters parameters = secured.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        secured.setSSLParameters(parameters);
        try {
            secured.startHandshake();
            return secured;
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

    private static SSLSocketFactory trusting(Optional<Path> authority) {
        if (authority.isEmpty()) {
            return (SSLSocketFactory) SSLSocketFactory.getDefault();
        }
        try (InputStream pem = Files.newInputStream(authority.get())) {
            KeyStore store = KeyStore.getInstance("PKCS12");
            store.load(null, null);
            for (Certificate certificate :
                    CertificateFactory.getInstance("X.509").generateCertificates(pem)) {
                store.setCertificateEntry(Integer.toString(store.size()), certificate);
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
            trust.init(store);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, trust.getTrustManagers(), null);
            return context.getSocketFactory();
        } catch (GeneralSecurityException | IOException e) {
            throw new Refusal(authority.get() + " cannot be read as certificates; name a PEM file");
        }
    }
}
