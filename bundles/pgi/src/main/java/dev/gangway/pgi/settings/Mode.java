package dev.gangway.pgi.settings;

import dev.gangway.api.text.Key;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** A porthole's mode, which decides how long its process lives and whether it may include other portholes. */
public enum Mode {
    /** The porthole is a CGI program, and runs once for each page. */
    CGI,
    /** The porthole speaks PGI, and runs once for each page. */
    SINGLE,
    /** A new process makes each fragment. */
    NONPERSIST,
    /** One process makes all of the porthole's fragments for one page. */
    NORMAL,
    /** A pool of long-lived processes makes the fragments of all pages. */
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

    /**
     * Tells whether all includes of such a porthole on one page share one output. If so, the porthole may not include
     * others, or be a pipe.
     */
    public boolean runsOnceAPage() {
        return this == CGI || this == SINGLE;
    }
}
