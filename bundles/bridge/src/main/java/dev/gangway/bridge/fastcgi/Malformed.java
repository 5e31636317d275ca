package dev.gangway.bridge.fastcgi;

/** The peer does not speak FastCGI, so nothing more on its connection can be trusted. */
public final class Malformed extends Exception {
    private static final long serialVersionUID = 1;

    Malformed(String message) {
        super(message, null, false, false);
    }
}
