package dev.gangway.core.admission;

import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;

/**
 * The queue of one source, in the order of admission. Times are in seconds, and the owner must lock around every call.
 *
 * <p>A crawler is easily known, since it needs only to fetch one cheap page or to try again. It cannot make up for having come late, though.
 * So of two known clients the one who came first goes first. All who came before the crowding are equal, and equals take turns.
 */
final class WaitingRequests {
    /** A flood has been under way for up to this long when its first request has to wait. A longer pause in the waiting ends a crowding. */
    private static final double ONSET = 10;

    /**
     * One request that waits.
     *
     * @param came when its client first came, as far as that counts
     * @param turn the round in which it is due. A client has one request in each round
     * @param since when it began to wait
     */
    record Waiter(
            Clients.Standing standing,
            double came,
            long turn,
            long number,
            double since,
            String client,
            Loop loop,
            CompletableFuture<Subscription> permit) {}

    /** How many requests of one client are waiting, and the turn of the latest. */
    private record Share(int waiting, long lastTurn) {}

    private final NavigableSet<Waiter> queue = new TreeSet<>(Comparator.comparing(Waiter::standing)
            .thenComparingDouble(Waiter::came)
            .thenComparingLong(Waiter::turn)
            .thenComparingLong(Waiter::number));
    private final Map<String, Share> shares = new HashMap<>();
    private long arrivals;
    private long turn;
    private double lastArrival = Double.NEGATIVE_INFINITY;
    private double crowdingBegan;

    Waiter add(String client, Clients.Rank rank, Loop loop, double now) {
        if (queue.isEmpty() && now - lastArrival > ONSET) {
            crowdingBegan = now - ONSET;
        }
        lastArrival = now;
        Share share = shares.merge(
                client,
                new Share(1, turn),
                (old, first) -> new Share(old.waiting + 1, Math.max(turn, old.lastTurn + 1)));
        double came = rank.standing() == Clients.Standing.KNOWN ? Math.max(rank.came(), crowdingBegan) : 0;
        Waiter waiter = new Waiter(
                rank.standing(), came, share.lastTurn, arrivals++, now, client, loop, new CompletableFuture<>());
        queue.add(waiter);
        return waiter;
    }

    /** Takes out a request that is admitted. */
    void admit(Waiter waiter) {
        remove(waiter);
        turn = Math.max(turn, waiter.turn);
    }

    /** Takes out a request, and tells whether it was still waiting. */
    boolean remove(Waiter waiter) {
        boolean waited = queue.remove(waiter);
        if (waited) {
            shares.computeIfPresent(
                    waiter.client,
                    (client, share) -> share.waiting == 1 ? null : new Share(share.waiting - 1, share.lastTurn));
        }
        return waited;
    }

    int countOf(String client) {
        Share share = shares.get(client);
        return share == null ? 0 : share.waiting;
    }

    List<Waiter> waitingSinceBefore(double time) {
        return queue.stream().filter(waiter -> waiter.since < time).toList();
    }

    Waiter first() {
        return queue.first();
    }

    Waiter last() {
        return queue.last();
    }

    boolean isEmpty() {
        return queue.isEmpty();
    }

    int size() {
        return queue.size();
    }
}
