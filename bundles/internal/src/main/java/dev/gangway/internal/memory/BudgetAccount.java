package dev.gangway.internal.memory;

import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.memory.MemoryShortage;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * An account in a {@link MemoryBudget}. One that is never charged costs only its own allocation. Only pins and shortages
 * take a lock.
 */
public final class BudgetAccount extends MemoryAccount {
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

    /** Opens an account in the heap's budget that is never cut. The API finds this constructor with ServiceLoader. */
    public BudgetAccount() {
        this(MemoryBudget.HEAP, MemoryUse.REQUEST, Runnable::run, null);
    }

    BudgetAccount(MemoryBudget budget, MemoryUse use, Executor loop, @Nullable Runnable cut) {
        this.budget = budget;
        this.use = use;
        this.loop = loop;
        this.cut = cut;
    }

    @Override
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

    @Override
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

    @Override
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
