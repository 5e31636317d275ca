package dev.gangway.pgi.cache;

import dev.gangway.api.store.Purge;
import dev.gangway.api.text.Key;
import dev.gangway.internal.status.CacheStatus.KeyPart;
import java.util.List;

/** What a product is kept under: a request for a porthole's product, or a URL. */
public interface CacheKey {
    PortholeVersion version();

    /** About how many bytes of the heap it takes. */
    int size();

    /** The purges that drop its product, beside those of everything, of its porthole and of its tags. */
    default List<Purge> purges() {
        return List.of();
    }

    /** The product's name, for an operator. */
    Key name();

    /** Its place in a page, if that counts. */
    String path();

    /** What it varies by, for an operator. */
    List<KeyPart> parts();
}
