package dev.gangway.internal.memory;

import dev.gangway.api.memory.MemoryAccount;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/**
 * The memory that clients and programs can fill. Whatever is held for them from one turn of a loop to the next is charged to
 * a {@link MemoryAccount}. When the budget is short the caches shrink, and then the accounts with the most bytes times
 * seconds are cut. So a new request is served at the expense of those who have sat on memory, and not the other way round.
 */
public final class MemoryBudget {
    /** The young generation of {@code java.options}, and the daemon's own objects. */
    private static final long FIXED = 44L << 20;

    /** Up to this much, a holder is an ordinary connection or request. Those go last, however old they are. */
    private static final long ORDINARY = 24 * 1024;

    /** The budget of this Java's heap. Like the heap it is one for all bundles, and outlasts them. */
    public static final MemoryBudget HEAP =
            new MemoryBudget(limitFor(Runtime.getRuntime().maxMemory()), System::nanoTime);

    final Set<BudgetAccount> accounts = ConcurrentHashMap.newKeySet();
    final SharedObjects shared = new SharedObjects();
    private final long limit;
    private final LongSupplier clock;
    private final MemoryCuts cuts;
    private final Set<Evictable> caches = new CopyOnWriteArraySet<>();
    private final AtomicLong used = new AtomicLong();

    /** What those who have been cut still hold, until their loops get round to them. */
    private final AtomicLong leaving = new AtomicLong();

    private record Ranked(BudgetAccount account, double byteNanos) {}

    /** {@code clock} is in nanoseconds. */
    public MemoryBudget(long limit, LongSupplier clock) {
        this.limit = limit;
        this.clock = clock;
        this.cuts = new MemoryCuts(limit, clock);
    }

    /** The rest of the heap is room for the collector, for those who are leaving, and for what a loop holds for one turn. */
    static long limitFor(long heap) {
        return Math.max(heap / 8, (heap - FIXED) / 10 * 7);
    }

    /** A new account. If others need its memory, it is closed and {@code cut} is run on {@code loop} to let go of it all. */
    public MemoryAccount open(MemoryUse use, Executor loop, Runnable cut) {
        return new BudgetAccount(this, use, loop, cut);
    }

    /** An account that is never cut: for a cache's entry, or for what is bounded by other means. Others give way to it. */
    public MemoryAccount openUncut() {
        return new BudgetAccount(this, MemoryUse.REQUEST, Runnable::run, null);
    }

    /**
     * Charges bytes as an uncut account would, for a holder that is too small to be worth an account, and tells whether it could. The holder
     * must {@link #giveBack} the same number, once.
     */
    public boolean tryTake(long bytes) {
        return openUncut().tryCharge(bytes);
    }

    public void giveBack(long bytes) {
        add(-bytes);
    }

    /** What a queue or cache that cannot shrink may have, if it wants {@code wanted} bytes. Charge that to an uncut account. */
    public long fixedShare(long wanted) {
        return Math.min(wanted, limit / 32);
    }

    public void addCache(Evictable cache) {
        caches.add(cache);
    }

    public void removeCache(Evictable cache) {
        caches.remove(cache);
    }

    /** Whether memory may be spent on mere speed, such as keeping an upload off the disk. */
    public boolean isPlentiful() {
        return used.get() - cached() < limit / 2;
    }

    /**
     * Whether so many bytes may be spent on something that can be done without, such as gathering a response for the cache. As much again
     * must be left of the plentiful half, so that large holders leave room for small ones.
     */
    public boolean canSpare(long bytes) {
        return used.get() - cached() + 2 * bytes <= limit / 2;
    }

    public long limit() {
        return limit;
    }

    public long used() {
        return used.get();
    }

    public long cached() {
        long bytes = 0;
        for (Evictable cache : caches) {
            bytes += cache.bytes();
        }
        return bytes;
    }

    public long evictions() {
        return caches.stream().mapToLong(Evictable::evictions).sum();
    }

    public MemoryCuts cuts() {
        return cuts;
    }

    long now() {
        return clock.getAsLong();
    }

    void add(long bytes) {
        if (bytes != 0) {
            used.addAndGet(bytes);
        }
    }

    /** Whether {@code asker} may keep what it has just added. */
    boolean admit(BudgetAccount asker) {
        if (used.get() + leaving.get() <= limit) {
            return true;
        }
        long held = asker.held();
        // Cuts take effect only when their loops turn. In a flood that outruns them the large are refused, and what a
        // client sends is refused before what a program makes.
        long ceiling =
                limit + (asker.use == MemoryUse.CONNECTION || asker.use == MemoryUse.REQUEST ? limit / 8 : limit / 4);
        // One that could never fit must not cost the others anything.
        boolean admitted = held <= limit - limit / 8
                && makeRoom(asker)
                && (held <= ORDINARY || !asker.canBeCut() || used.get() + leaving.get() <= ceiling);
        if (!admitted) {
            cuts.note(asker.use, held, asker.ageNanos(now()));
        }
        return admitted;
    }

    /** Frees a little more than is needed, so that the accounts are not ranked again for each charge. */
    private synchronized boolean makeRoom(BudgetAccount asker) {
        long target = limit - limit / 32;
        if (used.get() > limit) {
            // The last eighth stays, or a few slow readers could turn every healthy request into a miss.
            shrinkCaches(target, limit / 8);
        }
        if (used.get() <= limit) {
            return true;
        }
        for (Ranked next : ranking()) {
            if (used.get() <= target) {
                return true;
            } else if (next.account().equals(asker)) {
                break;
            }
            cut(next.account());
        }
        return used.get() <= limit;
    }

    /** Each cache gives up the same share of what it holds, so that a large one cannot keep a small one empty. */
    private void shrinkCaches(long target, long floor) {
        // Evicting what is still being sent frees nothing, so it may take several rounds.
        long before = Long.MAX_VALUE;
        for (long held = cached(); used.get() > target && held > floor && held < before; held = cached()) {
            before = held;
            double share = (double) Math.min(used.get() - target, held - floor) / held;
            for (Evictable cache : caches) {
                long bytes = (long) Math.ceil(cache.bytes() * share);
                if (bytes > 0) {
                    cache.evict(bytes);
                }
            }
        }
    }

    private List<Ranked> ranking() {
        long now = now();
        List<Ranked> all = new ArrayList<>();
        for (BudgetAccount account : accounts) {
            long held = account.held();
            double weight = Math.max(0, held - ORDINARY) + held / 1024.0;
            all.add(new Ranked(account, weight * account.ageNanos(now)));
        }
        all.sort(Comparator.comparingDouble(Ranked::byteNanos).reversed());
        return all;
    }

    private void cut(BudgetAccount account) {
        cuts.note(account.use, account.held(), account.ageNanos(now()));
        long freed = account.empty();
        leaving.addAndGet(freed);
        account.loop.execute(() -> {
            leaving.addAndGet(-freed);
            account.cutHolder();
        });
    }
}
