package dev.gangway.gopher.tls;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.api.site.Place;
import dev.gangway.gopher.settings.TlsSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** PEM files as OpenSSL writes them. */
class TlsIdentityTest {
    @TempDir
    Path folder;

    private void run(String script) throws IOException, InterruptedException {
        Process shell = new ProcessBuilder("sh", "-ec", script)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(shell.getInputStream().readAllBytes(), UTF_8);
        assertThat(shell.waitFor()).as(output).isZero();
    }

    private void issue(String key) throws IOException, InterruptedException {
        run("openssl req -x509 -nodes -subj /CN=hole -keyout key.pem -out cert.pem -newkey " + key);
    }

    private TlsIdentity read(String certificate, String key) throws TlsIdentity.Unusable {
        return TlsIdentity.read(
                new TlsSettings(folder.resolve(certificate), folder.resolve(key), new Place("gangway.toml", 1)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"rsa:2048", "ec -pkeyopt ec_paramgen_curve:P-256", "ec -pkeyopt ec_paramgen_curve:P-384"})
    void readsAKeyInTheOldFormAndInOneFileWithItsCertificate(String key) throws Exception {
        issue(key);
        run("openssl pkey -in key.pem -traditional | cat - cert.pem cert.pem | sed 's/$/\\r/' > both.pem");
        assertThat(Files.readString(folder.resolve("both.pem"))).doesNotContain("BEGIN PRIVATE KEY");
        assertThat(read("both.pem", "both.pem").chain()).hasSize(2);
        assertThat(read("cert.pem", "key.pem").toString()).startsWith("CN=hole, valid until");
    }

    @Test
    void saysWhatIsWrongWithTheFiles() throws Exception {
        issue("ed25519");
        run(
                "openssl genpkey -algorithm ed25519 -out other.pem; openssl pkey -in key.pem -aes128 -passout pass:word -out locked.pem");
        assertThat(read("cert.pem", "key.pem").context().getProtocol()).isEqualTo("TLS");
        assertThatThrownBy(() -> read("cert.pem", "other.pem")).hasMessageContaining("is not the key of");
        assertThatThrownBy(() -> read("cert.pem", "locked.pem")).hasMessageContaining("is encrypted");
        assertThatThrownBy(() -> read("key.pem", "cert.pem")).hasMessageContaining("has no BEGIN CERTIFICATE block");
    }
}
