package dev.gangway.pgi.cache;

import dev.gangway.api.text.Key;
import dev.gangway.internal.status.CacheStatus.KeyPart;
import java.util.List;

/** The key under which the cache keeps an entry. */
public interface CacheKey {
    /** Returns the name of the source that makes the value. */
    Key source();

    /** Returns about how many bytes of the heap the key takes. */
    int size();

    /** Returns an equal key that shares what it can with other keys, for an entry that is about to be stored. */
    CacheKey compact();

    /** Returns the URLs by which a purge can name the entry. */
    List<CachedUrl> urls();

    /** Returns what the console calls the entry. */
    Key name();

    /** Returns the entry's place in a page for the console, or an empty string if its place does not count. */
    String path();

    /** Returns what the entry varies by, for the console. */
    List<KeyPart> parts();
}
