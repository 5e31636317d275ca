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
    /** A fragment with its position, its request and its verdict. */
    private static final int FRAGMENT_BYTES = 400;

    /** A preferon's or a telegram's strings and place in its session, beside their text. */
    private static final int WORD_BYTES = 140;

    private static final int MOST_UNCHARGED = 1 << 20;

    /** So much of its outputs is charged as if the page alone held them. Sharing takes a lock, which a small page is spared. */
    private static final int MOST_UNSHARED = 32 * 1024;

    private final MemoryAccount account;
    private long unsharedLeft = MOST_UNSHARED;
    private long uncharged;
    private boolean waiting;

    /** {@code cut} must let go of the whole tree. */
    PageMemory(Loop loop, Runnable cut) {
        account = MemoryBudget.HEAP.open(MemoryUse.PAGE, loop, cut);
    }

    boolean isWaiting() {
        return waiting;
    }

    /** A fragment has its output. Tells whether there is room for it. */
    boolean add(FetchedOutput fetched) {
        uncharged += FRAGMENT_BYTES
                + (fetched.request() == null ? 0 : fetched.request().query().length());
        return waiting ? hold(List.of(fetched.output())) : uncharged < MOST_UNCHARGED || hold(List.of());
    }

    /** The page has to wait, with these outputs in hand. It keeps its request alive even if the visitor leaves. */
    boolean beginWaiting(List<Output> outputs, Request request, Session session) {
        waiting = true;
        uncharged += 2 * Request.footprint(request.variables())
                + session.size()
                + (long) WORD_BYTES
                        * (session.preferons().size() + session.telegrams().size());
        return hold(outputs) && (!(request.body() instanceof Bytes whole) || account.tryPin(whole.slices()));
    }

    /** An include has been begun, and waits: for a run, or for its turn to have one. */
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
