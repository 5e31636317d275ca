package dev.gangway.pgi.settings;

import dev.gangway.api.text.Key;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** How long a porthole's process lives, and what it may do. */
public enum Mode {
    /** A CGI program, run once a page. */
    CGI,
    /** A process that is run once a page. */
    SINGLE,
    /** A process for each fragment. */
    NONPERSIST,
    /** A process that makes all its fragments of one page. */
    NORMAL,
    /** A pool of processes that live across pages. */
    WIDE;

    /** Reads a mode's name in any spelling, with or without {@code pgi-} in front. */
    public static Optional<Mode> parse(String text) {
        String folded = Key.fold(text);
        return Stream.of(values())
                .filter(mode -> folded.equals(mode.key()) || folded.equals("pgi-" + mode.key()))
                .findFirst();
    }

    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Whether all its includes on a page get one output. Such a porthole may not include, or be a pipe. */
    public boolean runsOnceAPage() {
        return this == CGI || this == SINGLE;
    }
}
