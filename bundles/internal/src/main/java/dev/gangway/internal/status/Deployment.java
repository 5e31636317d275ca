package dev.gangway.internal.status;

import dev.gangway.api.text.Key;
import java.time.Instant;
import java.util.List;

/**
 * A jar in the site's {@code deploy} folder.
 *
 * @param file its name there
 * @param bundle the symbolic name and version of what runs from this file, or nothing. After a refusal, that is what the
 *     file held before.
 * @param portlets the keys that {@code bundle} serves
 * @param detail the reason for the state, for people. It may quote the jar: escape it.
 */
public record Deployment(String file, State state, Instant since, String bundle, List<Key> portlets, String detail) {
    /** What became of a jar. */
    public enum State {
        LIVE,
        /** An operator has stopped its bundle. */
        STOPPED,
        /** Another file holds a newer version. */
        SUPERSEDED,
        REFUSED
    }
}
