package dev.gangway.backend;

import dev.gangway.backend.pool.AddressHealth;
import dev.gangway.backend.pool.ConnectionPool;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** Chooses the order in which a request tries the addresses of one back end. Any thread may use it. */
final class Balancer {
    private final List<ConnectionPool> pools;
    private final AtomicInteger turn = new AtomicInteger();

    /** The addresses to try, in order. If {@code startsWithTrial}, the first has failed before and the second is well. */
    record Order(List<ConnectionPool> pools, boolean startsWithTrial) {}

    /** An address with its rank at one moment, since a sort needs keys that stay the same. */
    private record Ranked(ConnectionPool pool, int rank) {
        Ranked(ConnectionPool pool) {
            this(pool, (pool.health().isSilent() ? 2 : 0) + (pool.isFull() ? 1 : 0));
        }
    }

    Balancer(List<ConnectionPool> pools) {
        this.pools = pools;
    }

    /**
     * Returns the well addresses in turn, and then the others. A {@code safe} request can go on to another address whatever
     * happens, so it is the first choice for a trial. Any other gets the trial only if no safe one has come for a whole rest.
     */
    Order order(boolean safe) {
        if (pools.size() == 1) {
            return new Order(pools, false);
        }
        List<ConnectionPool> well = new ArrayList<>(pools.size());
        List<ConnectionPool> resting = new ArrayList<>();
        for (ConnectionPool pool : pools) {
            if (pool.health().isWell()) {
                well.add(pool);
            } else if (!pool.health().failsItsProbe()) {
                resting.add(pool);
            }
        }
        if (well.isEmpty()) {
            return new Order(inTurn(resting.isEmpty() ? new ArrayList<>(pools) : resting), false);
        }
        List<ConnectionPool> order = inTurn(well);
        boolean trial = false;
        for (ConnectionPool pool : resting) {
            boolean claimed = !trial && pool.health().claimTrial(safe ? Duration.ZERO : AddressHealth.REST);
            order.add(claimed ? 0 : order.size(), pool);
            trial |= claimed;
        }
        return new Order(order, trial);
    }

    /** Sorts the addresses in place: by turn, but with those that have no connection to spare later, and the silent ones last. */
    private List<ConnectionPool> inTurn(List<ConnectionPool> some) {
        Collections.rotate(some, -Math.floorMod(turn.getAndIncrement(), some.size()));
        List<Ranked> ranked = new ArrayList<>(some.size());
        some.forEach(pool -> ranked.add(new Ranked(pool)));
        ranked.sort(Comparator.comparingInt(Ranked::rank));
        for (int i = 0; i < some.size(); i++) {
            some.set(i, ranked.get(i).pool());
        }
        return some;
    }

    /** Shifts the turns by one, so that a client whose requests repeat in step with them does not always fail at one address. */
    void skipTurn() {
        turn.incrementAndGet();
    }

    boolean hasOtherWell(ConnectionPool pool) {
        return pools.stream()
                .anyMatch(other -> !other.equals(pool) && other.health().isWell());
    }

    /** Whether another address is well, and its latest answer was no error. */
    boolean hasOtherWithoutErrors(ConnectionPool pool) {
        return pools.stream()
                .anyMatch(other -> !other.equals(pool)
                        && other.health().isWell()
                        && other.health().errorsInARow() == 0);
    }
}
