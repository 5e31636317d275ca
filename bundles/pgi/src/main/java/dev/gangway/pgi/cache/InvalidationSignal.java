package dev.gangway.pgi.cache;

/** Something that ends products when it happens: a purge, or a change to a file. */
class InvalidationSignal {
    private volatile long fired;

    /** When it last made its products stale, without ending them. */
    private volatile long softened;

    InvalidationSignal(long fired) {
        this.fired = fired;
        this.softened = fired;
    }

    final void fire(long now) {
        fired = now;
    }

    final void soften(long now) {
        softened = now;
    }

    /** When a product whose run began at {@code begun} becomes stale, if by its own age that is at {@code due}. */
    final long staleAt(long begun, long due) {
        long time = softened;
        return time - begun >= 0 && time - due < 0 ? time : due;
    }

    final boolean hasFiredSince(long time) {
        return fired - time >= 0;
    }
}
