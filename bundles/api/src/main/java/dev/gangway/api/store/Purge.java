package dev.gangway.api.store;

import dev.gangway.api.text.Hosts;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;

/** Which cached products to drop. */
public sealed interface Purge {
    /**
     * Those that a back end has given exactly this tag, and those whose sales line has it in any spelling.
     *
     * @param text {@link Octets}
     * @param soft whether they only become stale, and so may stand in while they are made again
     */
    record Tag(String text, boolean soft) implements Purge {
        /** A hard purge. Released code may call this, though the daemon does not. */
        public Tag(Key tag) {
            this(tag.text(), false);
        }
    }

    /**
     * Those that are kept by HTTP's rules for one URL, whatever its scheme and port.
     *
     * @param host as {@link Hosts#name} spells it, or empty for every host
     * @param target the path and query, as {@link Octets} with no percent escapes
     */
    record Url(String host, String target) implements Purge {
        /** For a Host header and a target in any spelling. */
        public static Url of(String host, String target) {
            return new Url(Hosts.name(host), Percent.decode(target));
        }
    }

    /** Those of one porthole. */
    record Porthole(Key key) implements Purge {}

    /** Every one. */
    record All() implements Purge {}
}
