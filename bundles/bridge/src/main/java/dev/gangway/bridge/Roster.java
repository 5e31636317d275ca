package dev.gangway.bridge;

import dev.gangway.api.io.Loop;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** A listener's open connections, kept so that none outlasts the bundle by long. Any thread may use it. */
public final class Roster {
    /** A busy connection is closed after a response, when the next request cannot yet be on its way. */
    private static final Duration GRACE = Duration.ofSeconds(2);

    private final Set<Member> members = new HashSet<>();
    private final CompletableFuture<Void> emptied = new CompletableFuture<>();
    private volatile boolean retired;

    /** A connection. */
    public interface Member {
        Loop loop();

        /** Closes the connection, unless a request is under way on it. */
        void closeIfIdle();
    }

    /** Adds a connection, unless there are {@code limit} already. */
    public synchronized boolean add(Member member, int limit) {
        if (members.size() >= limit) {
            return false;
        }
        members.add(member);
        if (retired) {
            dismiss(member);
        }
        return true;
    }

    public synchronized void remove(Member member) {
        members.remove(member);
        if (retired && members.isEmpty()) {
            emptied.complete(null);
        }
    }

    public boolean isRetired() {
        return retired;
    }

    /** Closes each connection once it is idle. The future completes when none is left. */
    public synchronized CompletableFuture<Void> retire() {
        retired = true;
        members.forEach(this::dismiss);
        if (members.isEmpty()) {
            emptied.complete(null);
        }
        return emptied;
    }

    private synchronized void dismiss(Member member) {
        if (members.contains(member)) {
            member.loop().after(GRACE, () -> {
                member.closeIfIdle();
                dismiss(member);
            });
        }
    }
}
