package dev.gangway.api.store;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.Optional;

/** The secret in a visitor's cookie: 192 random bits. A store keeps only its {@link #hash}. */
public record SessionId(String cookie) {
    private static final SecureRandom RANDOM = new SecureRandom();
    private static final Base64.Encoder BASE64 = Base64.getUrlEncoder().withoutPadding();
    private static final int BYTES = 24;

    public static SessionId random() {
        byte[] bytes = new byte[BYTES];
        RANDOM.nextBytes(bytes);
        return new SessionId(BASE64.encodeToString(bytes));
    }

    /** The id in a cookie's value, if it has the form of one. */
    public static Optional<SessionId> parse(String cookie) {
        return cookie.length() == BYTES / 3 * 4 && Key.isValid(cookie)
                ? Optional.of(new SessionId(cookie))
                : Optional.empty();
    }

    /** Its SHA-256, in URL-safe Base64. */
    public String hash() {
        try {
            return BASE64.encodeToString(MessageDigest.getInstance("SHA-256").digest(Octets.bytes(cookie)));
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError("every JDK has SHA-256", e);
        }
    }

    @Override
    public String toString() {
        return "SessionId[hidden]";
    }
}
