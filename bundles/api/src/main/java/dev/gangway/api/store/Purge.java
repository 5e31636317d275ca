package dev.gangway.api.store;

import dev.gangway.api.text.Hosts;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;

/** Says which entries to drop from the cache. */
public sealed interface Purge {
    /**
     * Drops the responses that a back end has given exactly this tag, and the products whose sales line has it in any spelling.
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
     * Drops the responses for one URL, whatever its scheme and port, and the products that vary by its path.
     *
     * @param host as {@link Hosts#name} spells it, or empty for every host
     * @param target the path and query, as {@link Octets} with no percent escapes
     */
    record Url(String host, String target) implements Purge {
        /** Makes the purge for a Host header and a target in any spelling. */
        public static Url of(String host, String target) {
            return new Url(Hosts.name(host), Percent.decode(target));
        }
    }

    /**
     * Drops what a {@link Url} purge would drop for every URL whose path and query start with some text.
     *
     * @param host as {@link Hosts#name} spells it, or empty for every host
     * @param start the text, as {@link Octets} with no percent escapes. It may end in the middle of a segment.
     */
    record Prefix(String host, String start) implements Purge {
        /** Makes the purge for a Host header and the start of a target in any spelling. */
        public static Prefix of(String host, String start) {
            return new Prefix(Hosts.name(host), Percent.decode(start));
        }
    }

    /** Drops the products of one porthole. */
    record Porthole(Key key) implements Purge {}

    /** Drops everything. */
    record All() implements Purge {}
}
