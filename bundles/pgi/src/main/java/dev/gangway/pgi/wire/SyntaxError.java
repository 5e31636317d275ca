package dev.gangway.pgi.wire;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.text.Octets;

/** A header's value that cannot be read: a sales line, a telegram or a list of preferons. */
public final class SyntaxError extends Exception {
    private static final long serialVersionUID = 1;

    private final int column;

    /** An error at {@code index}, from 0, in {@code text}. */
    public SyntaxError(String text, int index, String cause) {
        super("column " + (index + 1) + " of \"" + Octets.text(text) + "\": " + cause, null, false, false);
        this.column = index + 1;
    }

    public int column() {
        return column;
    }

    @Override
    public String getMessage() {
        return requireNonNull(super.getMessage());
    }
}
