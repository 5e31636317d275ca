package dev.gangway.gopher.tls;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.site.Place;
import dev.gangway.api.site.Problem;
import dev.gangway.gopher.settings.TlsSettings;
import dev.gangway.internal.text.SavedText;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;

/** A certificate chain and its private key, from PEM files. They may be one file. */
public record TlsIdentity(List<X509Certificate> chain, PrivateKey key) {
    private static final Pattern BLOCK = Pattern.compile("(?s)-----BEGIN ([A-Z0-9 ]+)-----(.*?)-----END \\1-----");
    private static final int MOST_BYTES = 1 << 20;

    /** The files cannot be used. */
    public static final class Unusable extends Exception {
        private static final long serialVersionUID = 1;

        private final String remedy;

        Unusable(Path file, String cause, String remedy) {
            super(file + " " + cause);
            this.remedy = remedy;
        }

        public Problem at(Place place) {
            return Problem.error(place, String.valueOf(getMessage()), remedy);
        }
    }

    private record Block(String label, String text) {
        byte[] bytes() {
            return Base64.getMimeDecoder().decode(text);
        }
    }

    /** Reads the files, and sees that the key is the certificate's. Blocks. */
    public static TlsIdentity read(TlsSettings files) throws Unusable {
        List<X509Certificate> chain = chain(files.certificate());
        return new TlsIdentity(chain, key(files.key(), chain.get(0).getPublicKey()));
    }

    public Instant expiry() {
        return chain.get(0).getNotAfter().toInstant();
    }

    SSLContext context() throws GeneralSecurityException, IOException {
        char[] noPassword = {};
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        store.setKeyEntry("server", key, noPassword, chain.toArray(Certificate[]::new));
        KeyManagerFactory keys = KeyManagerFactory.getInstance("SunX509");
        keys.init(store, noPassword);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(keys.getKeyManagers(), new TrustManager[0], null);
        return context;
    }

    private static List<X509Certificate> chain(Path file) throws Unusable {
        List<X509Certificate> chain = new ArrayList<>();
        try {
            CertificateFactory factory = CertificateFactory.getInstance("X.509");
            for (Block block : blocks(file, "CERTIFICATE")) {
                chain.add((X509Certificate) factory.generateCertificate(new ByteArrayInputStream(block.bytes())));
            }
            return chain;
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            throw new Unusable(file, "holds a damaged certificate", "copy it again from where it was issued");
        }
    }

    private static PrivateKey key(Path file, PublicKey publicKey) throws Unusable {
        Block block = blocks(file, "PRIVATE KEY").get(0);
        if (block.label().startsWith("ENCRYPTED") || block.text().contains("ENCRYPTED")) {
            throw new Unusable(file, "is encrypted", "write it out without its passphrase, with openssl pkey");
        }
        Unusable mismatch = new Unusable(
                file, "is not the key of the first certificate", "name the key that the certificate was made for");
        try {
            byte[] pkcs8 = block.label().equals("PRIVATE KEY") ? block.bytes() : Der.pkcs8(block.bytes(), publicKey);
            PrivateKey key =
                    KeyFactory.getInstance(publicKey.getAlgorithm()).generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
            if (arePair(key, publicKey)) {
                return key;
            }
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            mismatch.initCause(e);
        }
        throw mismatch;
    }

    private static boolean arePair(PrivateKey key, PublicKey publicKey) throws GeneralSecurityException {
        Signature signature = Signature.getInstance(
                switch (key.getAlgorithm()) {
                    case "RSA", "RSASSA-PSS" -> "SHA256withRSA";
                    case "EC" -> "SHA256withECDSA";
                    default -> key.getAlgorithm();
                });
        signature.initSign(key);
        signature.update(publicKey.getEncoded());
        byte[] signed = signature.sign();
        signature.initVerify(publicKey);
        signature.update(publicKey.getEncoded());
        return signature.verify(signed);
    }

    /** The blocks whose label ends in {@code kind}: one at least. */
    private static List<Block> blocks(Path file, String kind) throws Unusable {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(MOST_BYTES);
        } catch (NoSuchFileException e) {
            throw new Unusable(file, "does not exist", "correct its name in [tls]");
        } catch (IOException e) {
            throw new Unusable(file, "cannot be read", "make it a file that Gangway's user may read");
        }
        List<Block> blocks = BLOCK.matcher(SavedText.decode(bytes).orElseGet(() -> new String(bytes, ISO_8859_1)))
                .results()
                .map(match -> new Block(match.group(1), match.group(2)))
                .filter(block -> block.label().endsWith(kind))
                .toList();
        if (blocks.isEmpty()) {
            throw new Unusable(file, "has no BEGIN " + kind + " block", "name a PEM file that has one");
        }
        return blocks;
    }

    /** Nothing of the key. */
    @Override
    public String toString() {
        return chain.get(0).getSubjectX500Principal() + ", valid until " + expiry();
    }
}
