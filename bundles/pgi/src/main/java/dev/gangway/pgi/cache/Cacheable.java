package dev.gangway.pgi.cache;

import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.web.Failure;
import java.util.Optional;
import java.util.Set;

/** A value that the cache can hold. */
public interface Cacheable {
    /** Returns about how many bytes of the heap the value takes. */
    long size();

    /** Makes the value as small as it can be, because it is about to be stored. Its {@link #size} does not change after that. {@code now} is on the cache's clock. */
    void compact(long now);

    /** Charges the value to an account. However many accounts hold it, its bytes are paid for once. */
    void pinTo(MemoryAccount account);

    /** Returns the tags that the value's source gave it. A purge must spell them exactly. */
    Set<String> tags();

    /** Returns the failure that the value reports, if it is its source's way of saying that something went wrong. */
    Optional<Failure> error();

    /** Releases whatever the value still holds open. Whoever drops a value without sending it must call this. */
    void discard();
}
