package dev.gangway.pgi.cache;

/** An event that ends entries of the cache: a purge, or a change to a file. Times are on the cache's clock. */
abstract class InvalidationSignal {
    private volatile long fired;

    InvalidationSignal(long fired) {
        this.fired = fired;
    }

    final void fire(long now) {
        fired = now;
    }

    boolean hasFiredSince(long time) {
        return fired - time >= 0;
    }

    /** Returns how many bytes of the heap the signal takes. Each entry that holds it is charged that much, since it may be the only one. */
    abstract int size();
}
