package dev.gangway.pgi.wire;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.text.Octets;

/**
 * Reports a sales line, a telegram request or a list of preferons that cannot be parsed, with the column of the
 * mistake.
 */
public final class SyntaxError extends Exception {
    private static final long serialVersionUID = 1;

    private final int column;

    /** Makes an error for the character of {@code text} at {@code index}, which counts from 0. */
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
