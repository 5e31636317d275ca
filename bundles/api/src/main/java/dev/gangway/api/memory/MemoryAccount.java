package dev.gangway.api.memory;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * What one holder has taken from the {@link MemoryBudget}. Charge before allocating, wherever the size is known. A charge
 * is refused if the account has closed, or if it is itself the one that should give way; the holder must then let go at
 * once. Closing returns everything. An account that is never charged costs only its own allocation.
 *
 * <p>Any thread may use it. Only pins and shortages take a lock.
 */
public final class MemoryAccount implements AutoCloseable {
    /** About what a buffer takes beside its array's bytes, with its place in a list. */
    private static final int BUFFER = 80;

    /** A smaller array is charged to each of its holders, since sharing it would cost about as much. */
    private static final int LEAST_SHARED = 1024;

    private static final long CLOSED = -1;
    private static final long LEAST_AGE_NANOS = 10_000_000;

    final MemoryUse use;
    final Executor loop;
    private final MemoryBudget budget;
    private final @Nullable Runnable cut;
    private final AtomicLong own = new AtomicLong();

    /** An object's first identity hash is a call into the JVM, which every run would pay for. */
    private final int hash = ThreadLocalRandom.current().nextInt();

    /** Guarded by the budget's shared objects. */
    private final List<SharedObjects.Entry> pins = new ArrayList<>(0);

    private volatile long pinned;
    private volatile boolean listed;
    private volatile boolean ended;

    /** When it took what it holds, on average over those bytes. */
    private volatile long since;

    MemoryAccount(MemoryBudget budget, MemoryUse use, Executor loop, @Nullable Runnable cut) {
        this.budget = budget;
        this.use = use;
        this.loop = loop;
        this.cut = cut;
    }

    /** Takes {@code bytes} more, or throws {@link MemoryShortage}. */
    public void charge(long bytes) {
        if (!tryCharge(bytes)) {
            throw new MemoryShortage();
        }
    }

    /** Takes {@code bytes} more, and tells whether it could. A negative number gives back. */
    public boolean tryCharge(long bytes) {
        long before = own.getAndUpdate(held -> held == CLOSED ? CLOSED : Math.max(0, held + bytes));
        if (before == CLOSED) {
            return bytes <= 0;
        }
        budget.add(Math.max(-before, bytes));
        if (bytes <= 0 || grow(before + pinned, bytes)) {
            return true;
        }
        release(bytes);
        return false;
    }

    public void release(long bytes) {
        tryCharge(-bytes);
    }

    /**
     * Holds an object that others may hold too, until this account closes. However many do, it is paid for once.
     *
     * @throws MemoryShortage if it is refused
     */
    public void pin(Object object, long bytes) {
        if (bytes < LEAST_SHARED) {
            charge(bytes);
            return;
        }
        long before = pinned;
        synchronized (budget.shared) {
            // Set first: whoever closes the account then either is seen here, or sees that there are pins.
            pinned = before + bytes;
            if (own.get() == CLOSED) {
                throw new MemoryShortage();
            }
            budget.add(budget.shared.pin(object, bytes, pins));
        }
        if (!grow(own.get() + before, bytes)) {
            synchronized (budget.shared) {
                budget.add(-budget.shared.unpin(pins.subList(Math.max(0, pins.size() - 1), pins.size())));
                pinned = before;
            }
            throw new MemoryShortage();
        }
    }

    /** Pins the whole arrays behind these buffers, and tells whether it could. */
    @SuppressWarnings("ByteBufferBackingArray") // The whole array is what stays alive.
    public boolean tryPin(List<ByteBuffer> buffers) {
        long small = 0;
        byte[] last = null;
        try {
            for (ByteBuffer buffer : buffers) {
                byte[] array = buffer.array();
                small += BUFFER + (array.length < LEAST_SHARED ? array.length : 0);
                if (array.length >= LEAST_SHARED && array != last) {
                    pin(array, array.length);
                    last = array;
                }
            }
        } catch (MemoryShortage refused) {
            return false;
        }
        return tryCharge(small);
    }

    private boolean grow(long before, long bytes) {
        long now = budget.now();
        since = before <= 0 ? now : now - (long) ((double) (now - since) * before / (before + bytes));
        if (!listed && canBeCut()) {
            listed = true;
            budget.accounts.add(this);
            if (own.get() == CLOSED) {
                budget.accounts.remove(this);
            }
        }
        return budget.admit(this);
    }

    /** Its own bytes, and its part of those that it shares. */
    long held() {
        long held = Math.max(0, own.get());
        if (pinned > 0) {
            synchronized (budget.shared) {
                for (SharedObjects.Entry pin : pins) {
                    held += pin.share();
                }
            }
        }
        return held;
    }

    boolean canBeCut() {
        return cut != null;
    }

    long ageNanos(long now) {
        return Math.max(LEAST_AGE_NANOS, now - since);
    }

    /** Returns everything to the budget, and tells how much that has freed. */
    long empty() {
        long freed = Math.max(0, own.getAndSet(CLOSED));
        if (pinned > 0) {
            synchronized (budget.shared) {
                freed += budget.shared.unpin(pins);
            }
        }
        if (listed) {
            budget.accounts.remove(this);
        }
        budget.add(-freed);
        return freed;
    }

    /** Called on its loop. A holder that has finished meanwhile is left alone: its connection may be serving another. */
    void cutHolder() {
        if (!ended && cut != null) {
            cut.run();
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other;
    }

    @Override
    public int hashCode() {
        return hash;
    }

    @Override
    public void close() {
        ended = true;
        empty();
    }
}
