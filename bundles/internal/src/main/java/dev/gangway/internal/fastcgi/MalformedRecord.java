package dev.gangway.internal.fastcgi;

/** The peer does not speak FastCGI, so nothing more on its connection can be trusted. */
public final class MalformedRecord extends Exception {
    private static final long serialVersionUID = 1;

    public MalformedRecord(String message) {
        super(message, null, false, false);
    }
}
