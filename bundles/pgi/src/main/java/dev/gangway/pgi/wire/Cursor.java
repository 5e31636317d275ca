package dev.gangway.pgi.wire;

import dev.gangway.api.text.Key;

/** A position in a header's value, for the small parsers that must name the column of a mistake. It skips blanks. */
public final class Cursor {
    private final String text;
    private int at;

    public Cursor(String text) {
        this.text = text;
    }

    public int position() {
        while (at < text.length() && (text.charAt(at) == ' ' || text.charAt(at) == '\t')) {
            at++;
        }
        return at;
    }

    public boolean atEnd() {
        return position() == text.length();
    }

    public boolean sees(char c) {
        return !atEnd() && text.charAt(at) == c;
    }

    /** Steps over {@code c} if it is next. */
    public boolean take(char c) {
        boolean next = sees(c);
        at += next ? 1 : 0;
        return next;
    }

    /** Steps over {@code c} if it is next with no blank before it. */
    public boolean takeAdjacent(char c) {
        return at < text.length() && text.charAt(at) == c && take(c);
    }

    public void expect(char c) throws SyntaxError {
        if (!take(c)) {
            throw error("expected " + c);
        }
    }

    public Key key(String what) throws SyntaxError {
        int start = position();
        while (at < text.length() && Key.isKeyCharacter(text.charAt(at))) {
            at++;
        }
        if (at == start) {
            throw error("expected " + what + ", made of letters, digits, minus and underscore");
        }
        return new Key(text.substring(start, at));
    }

    /**
     * Reads up to the first character in {@code stops}, or to the end. The result is still escaped, and has no blanks
     * around it.
     */
    public String until(String stops) {
        int start = position();
        while (at < text.length() && stops.indexOf(text.charAt(at)) < 0) {
            at++;
        }
        return text.substring(start, at).stripTrailing();
    }

    public SyntaxError error(String cause) {
        return errorAt(position(), cause);
    }

    public SyntaxError errorAt(int index, String cause) {
        return new SyntaxError(text, index, cause);
    }
}
