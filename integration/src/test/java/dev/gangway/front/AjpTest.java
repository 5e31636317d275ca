package dev.gangway.front;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Apache;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Run;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What only the AJP listener has to get right. */
class AjpTest {
    @RegisterExtension
    static final Gangway GANGWAY = Scripts.site("[listen]\najp = 0\n" + AjpTalk.SETTINGS);

    @Test
    void aWrongSecretRunsNothingAndIsLogged() throws IOException {
        String run = Scripts.run();
        for (String secret : List.of("", "open")) {
            try (Talk talk = new Talk(GANGWAY.port("ajp"))) {
                assertThat(talk.send(AjpTalk.post("/cgi-bin/silent", run, secret))
                                .rest())
                        .isEmpty();
            }
        }
        GANGWAY.awaitLog("AJP connection", "ajp.secret");
        assertThat(GANGWAY.site().resolve(run + ".pid")).doesNotExist();
    }

    @Test
    void answersCpingBetweenRequests() throws IOException {
        try (Talk talk = new Talk(GANGWAY.port("ajp"))) {
            for (int i = 0; i < 2; i++) {
                assertThat(talk.send(AjpTalk.packet("\n")).in.readNBytes(5)).containsExactly('A', 'B', 0, 1, 9);
                assertThat(AjpTalk.answer(talk.send(AjpTalk.post("/cgi-bin/deaf", "", AjpTalk.SECRET))))
                        .isEqualTo(new AjpTalk.Answer(200, "unread\n"));
            }
        }
    }

    /** Undertow alone takes the end of the connection, within a packet, for the end of the body. */
    @Test
    void aChunkedBodyThatStopsWithinAPacketRunsNothing() throws IOException {
        String run = Scripts.run();
        try (Talk talk = new Talk(GANGWAY.port("ajp"))) {
            talk.send(AjpTalk.post("/cgi-bin/keep", run, AjpTalk.SECRET, "Transfer-Encoding", "chunked"));
            assertThat(talk.in.readNBytes(7)).startsWith('A', 'B', 0, 3, 6);
            talk.send(AjpTalk.packet("\0\6abcdef").substring(0, 9)).socket.shutdownOutput();
            Patience.eventually(() -> assertThat(GANGWAY.server().out()).containsPattern(run + " HTTP/1.1\" 4"));
        }
        assertThat(GANGWAY.site().resolve(run + ".kept")).doesNotExist();
    }

    @Test
    void headsOfNearlyAWholePacketPassBothWays() {
        String value = "v".repeat(7_000);
        try (Apache apache = Apache.inFrontOf(GANGWAY, "ajp")) {
            String[] headers =
                    IntStream.range(0, 9).mapToObj(i -> "X-" + i + ": " + value).toArray(String[]::new);
            assertThat(Scripts.variables(apache.get("/cgi-bin/env", headers))).containsEntry("HTTP_X_8", value);
            GANGWAY.with(
                    "cgi-bin/heavy",
                    "#!/bin/sh\nprintf '%s\\n' 'Status: 200' '" + String.join("' '", headers) + "' ''");
            assertThat(apache.get("/cgi-bin/heavy").header("X-8")).isEqualTo(value);
        }
    }

    @Test
    void theUserAndTheTlsSessionBecomeVariables() {
        Folder site = GANGWAY.site().write("users", "alice:{SHA}GpHWL3ymc5liWkNopqtdSjuqYHM=\n");
        String key = site.resolve("key.pem").toString();
        String certificate = site.resolve("cert.pem").toString();
        Run.of(("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -addext"
                                + " subjectAltName=IP:127.0.0.1 -keyout " + key + " -out " + certificate)
                        .split(" ", -1))
                .succeeds();
        try (Apache apache = new Apache(
                """
                SSLEngine on
                SSLCertificateKeyFile %s
                SSLCertificateFile %s
                SSLCACertificateFile %<s
                SSLVerifyClient require
                SSLOptions +ExportCertData
                SetEnv AJP_SCRIPT_FILENAME /bin/sh
                ProxyPass / ajp://%s/ secret=%s ping=30
                <Location />
                    AuthType Basic
                    AuthName test
                    AuthUserFile %s
                    Require valid-user
                </Location>
                """
                        .formatted(key, certificate, GANGWAY.address("ajp"), AjpTalk.SECRET, site.resolve("users")))) {
            String printed = Run.of(("curl -sSf --noproxy * -u alice:pw --tls-max 1.2 --cacert " + certificate
                                    + " --cert " + certificate + " --key " + key + " https://127.0.0.1:" + apache.port()
                                    + "/cgi-bin/env")
                            .split(" ", -1))
                    .succeeds()
                    .out();
            assertThat(Scripts.variables(printed))
                    .containsEntry("REMOTE_USER", "alice")
                    .containsEntry("AUTH_TYPE", "Basic")
                    .containsEntry("HTTPS", "on")
                    .containsEntry("REQUEST_SCHEME", "https")
                    .containsEntry("SSL_PROTOCOL", "TLSv1.2")
                    .containsEntry("AJP_SCRIPT_FILENAME", "/bin/sh")
                    .containsKeys("SSL_CIPHER", "SSL_CIPHER_USEKEYSIZE");
            assertThat(printed).contains("SSL_CLIENT_CERT=" + site.read("cert.pem"));
        }
    }
}
