package dev.gangway.internal.io;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.gangway.api.text.IpAddresses;
import java.io.IOException;
import java.io.InputStream;
import java.net.IDN;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;

/** The client's side of TLS. */
public final class TlsClient {
    private TlsClient() {}

    /** Trusts the certificates in a PEM file, or without one those that Java does. */
    public static SSLContext trusting(Optional<Path> pem) throws IOException, GeneralSecurityException {
        if (pem.isEmpty()) {
            return SSLContext.getDefault();
        }
        KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
        trusted.load(null, null);
        try (InputStream in = Files.newInputStream(pem.get())) {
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

    /**
     * Changes {@code parameters} so that the server is told {@code host} (SNI) and must have a certificate for it. Left to itself, Java
     * tells no name that lacks a dot, such as a container's. An IP address is never told (RFC 6066, 3).
     */
    public static SSLParameters naming(String host, SSLParameters parameters) {
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        if (IpAddresses.parse(host).isEmpty()) {
            parameters.setServerNames(List.of(
                    new SNIHostName(IDN.toASCII(host.replaceFirst("\\.$", "")).getBytes(US_ASCII))));
        }
        return parameters;
    }

    /** Shakes hands over a connected socket, and sees that the server's certificate is for {@code host}. */
    public static Socket secure(SSLContext context, Socket plain, String host) throws IOException {
        SSLSocket socket = (SSLSocket) context.getSocketFactory().createSocket(plain, host, plain.getPort(), true);
        socket.setSSLParameters(naming(host, socket.getSSLParameters()));
        socket.startHandshake();
        return socket;
    }
}
