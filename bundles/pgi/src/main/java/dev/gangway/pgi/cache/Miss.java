package dev.gangway.pgi.cache;

import dev.gangway.internal.memory.HeapSize;

/** Why a request was not answered from the cache, as a type for counting and as a sentence for the trace. */
public record Miss(Reason reason, String text) {
    /** A kind of miss. The cache has a few of its own, and the policies add theirs. */
    public interface Reason {
        String name();

        /** Returns the explanation for operators. In it, {@code {}} stands for a detail of the single case. */
        String explanation();

        /** Returns the setting or the header that would prevent such misses, or says that nothing needs to. */
        String remedy();

        default Miss miss() {
            return new Miss(this, explanation());
        }

        default Miss miss(Object detail) {
            return new Miss(this, explanation().replace("{}", detail.toString()));
        }
    }

    /** Estimates how many bytes of the heap the miss takes. */
    public int size() {
        return HeapSize.ofObject(2, 0) + HeapSize.ofString(text);
    }
}
