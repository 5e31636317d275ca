package dev.gangway.internal.cgi;

import dev.gangway.api.text.Octets;

/** A program's output breaks the protocol. The message gives the cause and the remedy, but not the program. */
public final class BadOutput extends RuntimeException {
    private static final long serialVersionUID = 1;
    private static final int QUOTED = 60;

    public BadOutput(String message) {
        super(message, null, false, false);
    }

    /** The start of some output, as a message shows it. */
    public static String quote(String octets) {
        return '"' + Octets.text(octets.length() > QUOTED ? octets.substring(0, QUOTED) + "..." : octets) + '"';
    }
}
