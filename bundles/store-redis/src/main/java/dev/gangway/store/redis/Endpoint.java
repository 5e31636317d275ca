package dev.gangway.store.redis;

import dev.gangway.api.web.Failure;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;

/** A Redis server, and the way to reach it. */
record Endpoint(RedisUrl url, Optional<Path> authority) {
    /** How long Redis may take to accept a connection or to answer, before it counts as down. */
    static final Duration PATIENCE = Duration.ofSeconds(3);

    /** The certificates to trust. They are read for each connection, so a renewed file needs no restart. */
    static SSLContext trusting(Path pem) throws IOException, GeneralSecurityException {
        KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
        trusted.load(null, null);
        try (InputStream in = Files.newInputStream(pem)) {
            for (Certificate each : CertificateFactory.getInstance("X.509").generateCertificates(in)) {
                trusted.setCertificateEntry("authority-" + trusted.size(), each);
            }
        }
        if (trusted.size() == 0) {
            throw new CertificateException("it holds no certificate");
        }
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(trusted);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);
        return context;
    }

    Socket connect() throws IOException, GeneralSecurityException {
        Socket socket = new Socket();
        try {
            socket.setTcpNoDelay(true);
            socket.setSoTimeout((int) PATIENCE.toMillis());
            socket.connect(new InetSocketAddress(url.host(), url.port()), (int) PATIENCE.toMillis());
            return url.tls() ? secure(socket) : socket;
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
        String cause = thrown.getCause() == null
                ? String.valueOf(thrown.getMessage())
                : thrown.getCause().toString();
        // Redis quotes the arguments of a command that it does not know, and AUTH can be renamed away.
        cause = cause.replaceFirst("(?s),? with args beginning with.*", "").replaceFirst("[.\\s]+$", "");
        return new Failure(
                503,
                "Redis at " + url + " cannot be used (" + cause + "); check that it runs, and [store] in gangway.toml");
    }

    private Socket secure(Socket plain) throws IOException, GeneralSecurityException {
        SSLContext context = authority.isPresent() ? trusting(authority.get()) : SSLContext.getDefault();
        SSLSocket socket = (SSLSocket) context.getSocketFactory().createSocket(plain, url.host(), url.port(), true);
        SSLParameters parameters = socket.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        socket.setSSLParameters(parameters);
        socket.startHandshake();
        return socket;
    }
}
