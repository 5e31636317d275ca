package dev.gangway.pgi.http;

import dev.gangway.api.status.Trace;
import dev.gangway.pgi.cache.ProductCache;
import dev.gangway.pgi.run.Output;
import java.util.Collections;
import java.util.List;

/**
 * A response, and how it was come by.
 *
 * @param forwarded why the cache had no answer, in the words of RFC 9211; empty for a hit
 * @param detail the reason for the verdict
 * @param overdue for a response from the cache, as in {@link ProductCache.Found}
 */
public record HttpResult(Output output, Trace.Verdict verdict, String forwarded, String detail, long overdue) {
    /** Whether the cache holds it for others too. */
    public boolean isStored() {
        return verdict != Trace.Verdict.UNCACHED;
    }

    /** Whether every visitor who asks for this URL gets the same, and may. */
    public boolean isShared() {
        List<String> vary = output.head().http().rules().vary();
        return isStored()
                && !output.head().saysPrivate()
                && (vary.isEmpty() || Collections.disjoint(vary, Storability.CREDENTIALS));
    }

    /** This cache's member of Cache-Status. */
    public String cacheStatus() {
        long left = Math.floorDiv(-overdue, 1_000_000_000L);
        if (forwarded.isEmpty()) {
            return "gangway; hit; ttl=" + left;
        }
        return "gangway; fwd=" + forwarded
                + switch (verdict) {
                    case STORED -> "; stored";
                    case SHARED -> "; collapsed";
                    case STALE -> "; ttl=" + left + "; detail=stale-if-error";
                    default -> "";
                };
    }
}
