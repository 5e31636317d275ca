package dev.gangway.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Folder;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Patience;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/** The load: a few threads, each playing one {@link Visitor} after another. */
final class Crowd implements AutoCloseable {
    private static final int THREADS = 4;
    private static final int WRITES_A_VISITOR = 25;

    private final Nginx nginx;
    private final ExecutorService threads = Executors.newFixedThreadPool(THREADS);
    private final List<Future<?>> players = new ArrayList<>();
    private final Queue<Visitor> retired = new ConcurrentLinkedQueue<>();
    private final Map<Harm, LongAdder> rounds = new ConcurrentSkipListMap<>();

    /** Each round holds the read lock, so the write lock is a pause with nothing under way. */
    private final ReadWriteLock gate = new ReentrantReadWriteLock(true);

    private volatile Harm allowed = Harm.NONE;
    private volatile Set<Integer> recovered = ConcurrentHashMap.newKeySet();
    private volatile boolean over;

    Crowd(Nginx nginx, Random seeds) {
        this.nginx = nginx;
        for (int i = 0; i < THREADS; i++) {
            int player = i;
            Random random = new Random(seeds.nextLong());
            players.add(threads.submit(() -> play(player, random)));
        }
    }

    /** Excuses this much, until {@link #awaitRecovery}. */
    void expect(Harm harm) {
        allowed = harm;
    }

    /** Waits until every player has begun and finished a round with nothing amiss. From then on nothing is excused. */
    void awaitRecovery() {
        Set<Integer> fresh = ConcurrentHashMap.newKeySet();
        recovered = fresh;
        Patience.eventually(
                () -> assertThat(fresh.size() == THREADS || players.stream().anyMatch(Future::isDone))
                        .as("the site has recovered")
                        .isTrue());
        players.stream().filter(Future::isDone).forEach(player -> Folder.io(player::get));
        allowed = Harm.NONE;
    }

    void pauseFor(Runnable work) {
        gate.writeLock().lock();
        try {
            work.run();
        } finally {
            gate.writeLock().unlock();
        }
    }

    /** Ends the load, and has everyone who ever wrote look once more. Returns a summary. */
    String finish() {
        over = true;
        players.forEach(player -> Folder.io(player::get));
        retired.stream().filter(visitor -> visitor.writes() > 0).forEach(visitor -> {
            Visitor.Outcome outcome = visitor.read();
            assertThat(outcome.harm()).as(outcome.detail()).isEqualTo(Harm.NONE);
        });
        int writes = retired.stream().mapToInt(Visitor::writes).sum();
        return retired.size() + " visitors kept " + writes + " writes; rounds by harm: " + rounds;
    }

    @Override
    public void close() {
        over = true;
        threads.shutdown();
    }

    private void play(int player, Random random) {
        for (int turn = 0; !over; turn++) {
            Visitor visitor = new Visitor("p" + player + "v" + turn, nginx.client(), random);
            while (!over && visitor.writes() < WRITES_A_VISITOR) {
                if (round(player, visitor) != Harm.NONE) {
                    // A refusal is quick, and a tight loop of them would only starve whatever is restarting.
                    LockSupport.parkNanos(Duration.ofMillis(50).toNanos());
                }
            }
            retired.add(visitor);
        }
    }

    private Harm round(int player, Visitor visitor) {
        gate.readLock().lock();
        try {
            Set<Integer> witnesses = recovered;
            Harm atStart = allowed;
            Visitor.Outcome outcome = visitor.round();
            assertThat(outcome.harm())
                    .as(outcome.detail())
                    .isLessThanOrEqualTo(Collections.max(List.of(atStart, allowed)));
            rounds.computeIfAbsent(outcome.harm(), harm -> new LongAdder()).increment();
            if (outcome.harm() == Harm.NONE) {
                witnesses.add(player);
            }
            return outcome.harm();
        } finally {
            gate.readLock().unlock();
        }
    }
}
