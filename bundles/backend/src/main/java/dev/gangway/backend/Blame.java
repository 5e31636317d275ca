package dev.gangway.backend;

import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.backend.pool.AddressHealth;
import dev.gangway.backend.pool.ConnectionPool;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Decides from the tries of one request whether an address is at fault, or the request. An error alone proves nothing, since
 * one URL may fail everywhere. So the address is left out only once another has done better. Call it on the request's loop.
 */
final class Blame {
    private static final Logger LOG = LoggerFactory.getLogger(Blame.class);

    /** After this many errors in a row, the address is compared with another. */
    private static final int SUSPICIOUS_ERRORS = 3;

    /** After this many error statuses in a row, an address is left out even if none of the requests could be repeated. */
    private static final int CONCLUSIVE_ERRORS = 10;

    private final Request request;
    private final Balancer balancer;

    /** The address where this request has met an error. The next answer shows whose fault that was. */
    private @Nullable Suspect suspect;

    private record Suspect(ConnectionPool pool, String why, String message) {}

    Blame(Request request, Balancer balancer) {
        this.request = request;
        this.balancer = balancer;
    }

    /** Whether a status is one that a broken server gives. 501 and the rest are about the request. */
    static boolean isError(int status) {
        return status == 500 || (status >= 502 && status <= 504);
    }

    /** Notes a response whose status is no error. */
    void answered(ConnectionPool pool) {
        pool.health().forgetErrors();
        restore(pool);
        if (suspect != null && suspect.pool().health().errorsInARow() > 0) {
            leaveOut(suspect);
        }
        suspect = null;
    }

    /** Notes a response with an error status, and tells whether it would help to ask a well address the same. */
    boolean answeredWithError(ConnectionPool pool, int status) {
        AddressHealth health = pool.health();
        health.countFailure();
        if (!balancer.hasOtherWell(pool)) {
            restore(pool);
        }
        if (acquitSuspect()) {
            return false;
        }
        Suspect found = new Suspect(
                pool,
                "it answers " + status,
                pool.origin() + ": it keeps answering " + status + ", and another address does not; see its log");
        if (noteError(found, CONCLUSIVE_ERRORS) < SUSPICIOUS_ERRORS && health.isWell()) {
            return false;
        }
        suspect = found;
        return true;
    }

    /** Notes that no connection could be had. */
    void notConnected(ConnectionPool pool, Failure failure) {
        if (!failure.isRefusal()) {
            pool.health().countFailure();
            leaveOut(new Suspect(pool, "it cannot be reached", failure.getMessage()));
        }
    }

    /** Notes that a try which began at {@code began} was sent, and got no response that can be used. */
    void notAnswered(ConnectionPool pool, Failure failure, long began) {
        AddressHealth health = pool.health();
        Failure.Kind kind = failure.kind();
        if (kind == Failure.Kind.ABANDONED && health.isSilent()) {
            // A porthole or a visitor may give up before the timeout, and would then never show that the address hangs.
            String message = pool.origin() + ": its requests are given up before it answers any; see its log";
            noteError(new Suspect(pool, "it does not answer", message), SUSPICIOUS_ERRORS);
        } else if (kind == Failure.Kind.TIMED_OUT || kind == Failure.Kind.BAD_ANSWER) {
            health.countFailure();
            boolean timedOut = kind == Failure.Kind.TIMED_OUT;
            Suspect found =
                    new Suspect(pool, timedOut ? "it does not answer" : "its answers are broken", failure.getMessage());
            if (!balancer.hasOtherWell(pool) || (timedOut && !health.hasAnsweredSince(began))) {
                leaveOut(found);
            } else if (!acquitSuspect()) {
                noteError(found, SUSPICIOUS_ERRORS);
                suspect = found;
            }
        }
    }

    /** Tells whether the request has failed at another address too. It is then the request's fault, and counts against neither. */
    private boolean acquitSuspect() {
        Suspect earlier = suspect;
        suspect = null;
        if (earlier != null) {
            earlier.pool().health().forgetErrors();
        }
        return earlier != null;
    }

    private int noteError(Suspect found, int conclusive) {
        int inARow = found.pool().health().noteError();
        if (inARow == SUSPICIOUS_ERRORS - 1) {
            balancer.skipTurn();
        } else if (inARow >= conclusive && balancer.hasOtherWithoutErrors(found.pool())) {
            leaveOut(found);
        }
        return inARow;
    }

    private void leaveOut(Suspect found) {
        if (found.pool().health().fail(found.why()) && balancer.hasOtherWell(found.pool())) {
            request.log(LOG, Level.WARN).log("{} (it is left out while another address is well)", found.message());
        }
    }

    private static void restore(ConnectionPool pool) {
        if (pool.health().recover()) {
            LOG.info("{} answers again", pool.origin());
        }
    }
}
