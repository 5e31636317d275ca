package dev.gangway.console.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gangway.api.site.Secret;
import dev.gangway.api.site.Site;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The console's password: {@code admin.password}, or else a random one that is kept in the state folder. */
final class Password {
    private static final Logger LOG = LoggerFactory.getLogger(Password.class);
    private static final int BYTES = 18;
    private static final int LONGEST = 1024;

    private final Site site;
    private final Path file;

    Password(Site site) {
        this.site = site;
        this.file = site.state().resolve("admin-password");
    }

    /** Makes the file if it is needed, so that it can be read before the first visit. */
    void prepare() throws IOException {
        try {
            read();
        } catch (IOException e) {
            throw new IOException(explain(e), e);
        }
    }

    /** Read afresh each time, so that an edit applies at once. Nobody is let in while there is none. */
    Optional<String> current() {
        try {
            return Optional.of(read());
        } catch (IOException e) {
            LOG.error("{}", explain(e));
            return Optional.empty();
        }
    }

    private String explain(IOException e) {
        return site.display(file) + " cannot be used (" + e + "); remove it, or set admin.password";
    }

    private synchronized String read() throws IOException {
        Optional<Secret> given = site.settings().adminPassword();
        if (given.isPresent()) {
            return given.get().reveal();
        }
        String kept = "";
        if (Files.exists(file)) {
            try (InputStream in = Files.newInputStream(file)) {
                kept = new String(in.readNBytes(LONGEST), UTF_8).strip();
            }
        }
        return kept.isEmpty() ? generate() : kept;
    }

    private String generate() throws IOException {
        byte[] bytes = new byte[BYTES];
        new SecureRandom().nextBytes(bytes);
        String password = Base64.getUrlEncoder().encodeToString(bytes);
        Path ownerOnlyDraft = Files.createTempFile(site.state(), "admin-password", ".new");
        try {
            Files.move(Files.writeString(ownerOnlyDraft, password + "\n"), file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(ownerOnlyDraft);
        }
        return password;
    }
}
