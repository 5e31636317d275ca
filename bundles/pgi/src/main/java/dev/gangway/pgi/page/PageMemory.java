package dev.gangway.pgi.page;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Loop;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.memory.MemoryShortage;
import dev.gangway.api.store.Session;
import dev.gangway.api.web.Request;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.internal.memory.MemoryUse;
import dev.gangway.pgi.run.Output;
import java.util.List;

/**
 * Charges one page's tree to the budget. A page that is made at once from the cache is gone before anything else happens on
 * its loop, so nothing is charged until the page has to wait, or has grown large.
 */
final class PageMemory {
    /** This is about the size of a fragment with its position, its request and its verdict, without its output. */
    private static final int FRAGMENT_BYTES = 400;

    /** This is about what one preferon or telegram of a session takes, beside its text. */
    private static final int WORD_BYTES = 140;

    private static final int MOST_UNCHARGED = 1 << 20;

    /**
     * A page is charged for this much of its outputs as if it alone held them. To share a charge with the cache takes a lock, which
     * a small page is spared.
     */
    private static final int MOST_UNSHARED = 32 * 1024;

    private final MemoryAccount account;
    private long unsharedLeft = MOST_UNSHARED;
    private long uncharged;
    private boolean waiting;

    /** Opens the page's account. The budget calls {@code cut} when memory is short, and that must release the whole tree. */
    PageMemory(Loop loop, Runnable cut) {
        account = MemoryBudget.HEAP.open(MemoryUse.PAGE, loop, cut);
    }

    boolean isWaiting() {
        return waiting;
    }

    /** Counts a fragment's output, and tells whether there is room for it. */
    boolean add(FetchedOutput fetched) {
        uncharged += FRAGMENT_BYTES
                + (fetched.request() == null ? 0 : fetched.request().query().length());
        return waiting ? hold(List.of(fetched.output())) : uncharged < MOST_UNCHARGED || hold(List.of());
    }

    /**
     * Charges all that a page holds when it first has to wait, and tells whether there is room. The request counts too, since the
     * page keeps it alive even if the visitor leaves.
     */
    boolean beginWaiting(List<Output> outputs, Request request, Session session) {
        waiting = true;
        uncharged += 2 * Request.footprint(request.variables())
                + session.size()
                + (long) WORD_BYTES
                        * (session.preferons().size() + session.telegrams().size());
        return hold(outputs) && (!(request.body() instanceof Bytes whole) || account.tryPin(whole.slices()));
    }

    /** Counts an include that is waiting for a run or for its turn to have one, and tells whether there is room for it. */
    boolean addWait() {
        uncharged += 3 * FRAGMENT_BYTES;
        return !waiting || hold(List.of());
    }

    private boolean hold(List<Output> outputs) {
        try {
            for (Output output : outputs) {
                long size = output.size();
                if (size <= unsharedLeft) {
                    unsharedLeft -= size;
                    uncharged += size;
                } else {
                    output.pinTo(account);
                }
            }
            account.charge(uncharged);
            uncharged = 0;
            return true;
        } catch (MemoryShortage refused) {
            return false;
        }
    }

    void close() {
        account.close();
    }
}
