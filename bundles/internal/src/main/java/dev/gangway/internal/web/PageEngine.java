package dev.gangway.internal.web;

import dev.gangway.api.store.Purge;
import dev.gangway.api.store.Store;
import dev.gangway.api.text.Key;
import dev.gangway.internal.status.CacheStatus;
import dev.gangway.internal.status.PortholeStatus;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.osgi.annotation.versioning.ProviderType;

/** What an operator can see and do of the portholes and their cache. */
@ProviderType
public interface PageEngine {

    /** Every porthole, in the order of their keys. */
    List<PortholeStatus> portholes();

    /** The keys that the site's files and settings give to portholes, each with what has it. No portlet can have one. */
    Map<Key, String> takenKeys();

    /** Retires a porthole's workers, so that the next request starts new ones. False if there is no such porthole. */
    boolean restart(Key porthole);

    /** The fragment cache, with {@code products} of its products at most. {@link Store#purge} empties it. */
    CacheStatus cache(int products);

    /** Describes every product of the cache, one at a time and in no order. */
    Stream<CacheStatus.Product> products();

    /** Whether the cache holds anything that this purge would drop. It may have to look at every entry. */
    boolean holds(Purge purge);
}
