package dev.gangway.gopher;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Run;
import java.io.ByteArrayInputStream;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** TLS on both listeners, against curl, OpenSSL and the JDK. */
class TlsTest {
    private static final String LARGE = "0123456789".repeat(100_000);

    @RegisterExtension
    static final Gangway GANGWAY = renew(
                    new Gangway(Holes.SETTINGS + "[tls]\ncertificate = \"cert.pem\"\nkey = \"key.pem\"\n"), "first")
            .with("hole/a.txt", "text")
            .with("hole/large.txt", LARGE)
            .with("hole/echo.cgi", Holes.ECHO);

    private static Gangway renew(Gangway gangway, String name) {
        String command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN="
                + name + " -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem";
        Run.of(new ProcessBuilder(command.split(" ", -1))
                        .directory(gangway.site().path().toFile()))
                .succeeds();
        return gangway;
    }

    private static String certificate() {
        return GANGWAY.site().resolve("cert.pem").toString();
    }

    private static Run curl(String path, String... options) {
        List<String> command = new ArrayList<>(List.of("curl", "-sS", "--noproxy", "*", "--cacert", certificate()));
        command.addAll(List.of(options));
        command.add("gophers://" + GANGWAY.address("gopher") + path);
        return Run.of(new ProcessBuilder(command));
    }

    @Test
    void curlSpeaksBothVersionsOnThePortThatAlsoTakesPlainText() {
        assertThat(curl("/0/large.txt", "--tlsv1.3").succeeds().out()).isEqualTo(LARGE);
        assertThat(curl("/0/echo.cgi", "--tls-max", "1.2").succeeds().out()).contains("HTTPS=on\n", "TLS=on\n");
        assertThat(Wire.ask(GANGWAY.port("gopher"), "/echo.cgi\r\n"))
                .contains("input:")
                .doesNotContain("TLS=on");
    }

    @Test
    void newGopherPipelinesAndUploadsOverTls() throws Exception {
        KeyStore trusted = KeyStore.getInstance("PKCS12");
        trusted.load(null, null);
        byte[] pem = Files.readAllBytes(Path.of(certificate()));
        trusted.setCertificateEntry(
                "site", CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(pem)));
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(trusted);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);
        try (Wire wire = new Wire(
                context.getSocketFactory().createSocket(InetAddress.getLoopbackAddress(), GANGWAY.port("newgopher")))) {
            wire.send("/a.txt\r\n/echo.cgi\t\r\n" + LARGE.length() + "\tb\r\n" + LARGE);
            assertThat(wire.sized().body()).isEqualTo("text");
            assertThat(wire.sized().body()).endsWith("input: " + LARGE + "\n");
        }
    }

    @Test
    void getVerifiesTheCertificate() {
        String url = "newgopher://" + GANGWAY.address("newgopher") + "/a.txt";
        assertThat(Run.gangway("get", url, "--ca-file", certificate())
                        .succeeds()
                        .out())
                .isEqualTo("text");
        assertThat(Run.gangway("get", url, "--tls").err()).contains("not trusted", "--ca-file");
    }

    @Test
    void aBrokenHandshakeCostsOnlyItsOwnConnection() {
        assertThat(Wire.ask(GANGWAY.port("gopher"), "\026\003\001\000\005\001\000\000\001x"))
                .startsWith("\025");
        assertThat(curl("/0/a.txt").succeeds().out()).isEqualTo("text");
    }

    @Test
    void takesUpARenewalAndKeepsTheLastGoodPairMeanwhile() {
        GANGWAY.with("key.pem", "half written");
        GANGWAY.awaitLog("the certificate in use stays", "key.pem");
        assertThat(curl("/0/a.txt").succeeds().out()).isEqualTo("text");

        renew(GANGWAY, "second");
        GANGWAY.awaitLog("certificate is now CN=second");
        assertThat(curl("/0/a.txt").succeeds().out()).isEqualTo("text");
    }
}
