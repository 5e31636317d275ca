package dev.gangway.pgi.cache;

/** Something that ends products when it happens: a purge, or a change to a file. */
class InvalidationSignal {
    private volatile long fired;

    InvalidationSignal(long fired) {
        this.fired = fired;
    }

    final void fire(long now) {
        fired = now;
    }

    final boolean hasFiredSince(long time) {
        return fired - time >= 0;
    }
}
