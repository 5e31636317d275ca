package dev.gangway.launcher;

import dev.gangway.api.site.Limits;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** {@code limits.processes}, and the queue of launches that wait for one of them to be free. */
final class ProcessSlots {
    private final Supplier<Limits> limits;
    private final Set<Runnable> queue = new LinkedHashSet<>();
    private int taken;

    /** What came of asking for a slot. */
    enum Answer {
        TAKEN,
        QUEUED,
        REFUSED
    }

    ProcessSlots(Supplier<Limits> limits) {
        this.limits = limits;
    }

    /** Takes a slot, or else queues {@code later} to be run, holding one, in its turn. */
    synchronized Answer take(Runnable later) {
        Limits now = limits.get();
        if (queue.isEmpty() && taken < now.processes()) {
            taken++;
            return Answer.TAKEN;
        }
        return queue.size() < now.queue() && queue.add(later) ? Answer.QUEUED : Answer.REFUSED;
    }

    synchronized void leaveQueue(Runnable later) {
        queue.remove(later);
    }

    void release() {
        synchronized (this) {
            taken--;
        }
        admit();
    }

    /** Gives the free slots to those who have waited longest. */
    void admit() {
        for (Runnable next = next(); next != null; next = next()) {
            next.run();
        }
    }

    private synchronized @Nullable Runnable next() {
        if (queue.isEmpty() || taken >= limits.get().processes()) {
            return null;
        }
        Runnable first = queue.iterator().next();
        queue.remove(first);
        taken++;
        return first;
    }

    /** Empties the queue, whatever the limit. */
    synchronized List<Runnable> admitAll() {
        List<Runnable> all = List.copyOf(queue);
        queue.clear();
        taken += all.size();
        return all;
    }

    int limit() {
        return limits.get().processes();
    }

    synchronized int taken() {
        return taken;
    }

    synchronized int waiting() {
        return queue.size();
    }
}
