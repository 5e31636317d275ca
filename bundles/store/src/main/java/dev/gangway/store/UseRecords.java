package dev.gangway.store;

import java.util.HashMap;
import java.util.Map;

/**
 * The records of when sessions were used. They stand apart, so that a use does not rewrite its session.
 *
 * <pre>
 * u/HASH  →  when it was last used, in ms since 1970
 * p/HASH  →  the same time, if the session is provisional
 * </pre>
 *
 * Gangway 0.1 knows only the first. If it has used or ended a session, the two differ, and the second is void.
 */
final class UseRecords {
    private static final String USED = "u/";
    private static final String PROVISIONAL = "p/";

    private UseRecords() {}

    static void put(ChecksummedMap records, String hash, LastUses.Saved use) {
        String time = Long.toString(use.time());
        records.put(USED + hash, time);
        if (use.provisional()) {
            records.put(PROVISIONAL + hash, time);
        } else {
            records.remove(PROVISIONAL + hash);
        }
    }

    static void remove(ChecksummedMap records, String hash) {
        records.remove(USED + hash);
        records.remove(PROVISIONAL + hash);
    }

    /** Reads them all, and removes those that are void. */
    static Map<String, LastUses.Saved> recover(ChecksummedMap records) {
        Map<String, String> marks = new HashMap<>();
        records.forEach(PROVISIONAL, marks::put);
        Map<String, LastUses.Saved> uses = new HashMap<>();
        records.forEach(
                USED,
                (hash, time) -> uses.put(hash, new LastUses.Saved(Long.parseLong(time), marks.remove(hash, time))));
        marks.keySet().forEach(hash -> records.remove(PROVISIONAL + hash));
        return uses;
    }
}
