package dev.gangway.launcher.slots;

import dev.gangway.api.site.Limits;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * {@code limits.processes} and {@code limits.queue}, shared out between owners and then between each owner's programs.
 * {@link FairShare} says who may have a slot; of those, the one who holds fewest is next. When the queue is full, the longest
 * line loses its newest launch. Any thread may use it, and launches are told outside its lock.
 */
public final class ProcessSlots {
    private static final Comparator<Line> NEXT = Comparator.<Line>comparingInt(line -> line.owner.held)
            .thenComparingLong(line -> line.owner.turn)
            .thenComparingInt(line -> line.held)
            .thenComparingLong(line -> line.turn);

    private final Supplier<Limits> limits;
    private final Map<String, Owner> owners = new HashMap<>();
    private final Set<Line> waitingLines = new HashSet<>();
    private int held;
    private int waiting;
    private long clock;

    /** One launch. It is told one of the two, once, unless it leaves the queue. */
    public interface Launch {
        /** It has a slot, which it must release. */
        void admitted(Claim claim);

        void refused();
    }

    /** What one owner has, and for how long its oldest launch has waited. */
    public record Use(String owner, int running, int waiting, Duration longestWait) {}

    public ProcessSlots(Supplier<Limits> limits) {
        this.limits = limits;
    }

    /** Admits, queues or refuses a launch. {@code most} is the owner's {@code processes}. */
    public Claim claim(String owner, Optional<Integer> most, Path program, Launch launch) {
        Claim claim;
        Runnable tell = () -> {};
        synchronized (this) {
            Owner whose = owners.computeIfAbsent(owner, Owner::new);
            whose.most = most;
            claim = new Claim(whose.lines.computeIfAbsent(program, file -> new Line(whose, file)), launch);
            if (claim.line.queue.isEmpty() && claim.line.isAllowed(share())) {
                claim.take();
                tell = () -> launch.admitted(claim);
            } else {
                claim.enqueue();
                if (waiting > limits.get().queue()) {
                    Claim loser = longestLine(claim.line).queue.last();
                    loser.dequeue();
                    loser.line.forgetIfUnused();
                    tell = loser.launch::refused;
                }
            }
        }
        tell.run();
        return claim;
    }

    /** Gives out the slots that can be given, as after an edit of the limits. */
    public void admit() {
        for (Claim next = next(); next != null; next = next()) {
            next.launch.admitted(next);
        }
    }

    /** Empties the queue, whatever the limits. */
    public void admitAll() {
        List<Claim> all;
        synchronized (this) {
            all = waitingLines.stream().flatMap(line -> line.queue.stream()).toList();
            all.forEach(Claim::dequeue);
            all.forEach(Claim::take);
        }
        all.forEach(claim -> claim.launch.admitted(claim));
    }

    private synchronized @Nullable Claim next() {
        FairShare share = share();
        Line line = waitingLines.stream()
                .filter(each -> each.isAllowed(share))
                .min(NEXT)
                .orElse(null);
        if (line == null) {
            return null;
        }
        Claim first = line.queue.first();
        first.dequeue();
        first.take();
        return first;
    }

    /** Whether some launch waits because of what others hold, and not because its own kind hold so much. */
    public synchronized boolean isShort() {
        if (waiting == 0) {
            return false;
        }
        List<Owner> waiters =
                owners.values().stream().filter(owner -> owner.waiting > 0).toList();
        boolean holdLittle = waiters.stream().mapToInt(owner -> owner.held).sum() * 2
                < limits.get().processes();
        return waiters.stream()
                .anyMatch(
                        owner -> owner.held < owner.most.orElse(Integer.MAX_VALUE) && (holdLittle || owner.held == 0));
    }

    public synchronized List<Use> uses() {
        long now = System.nanoTime();
        return owners.values().stream()
                .map(owner -> new Use(
                        owner.name,
                        owner.held,
                        owner.waiting,
                        Duration.ofNanos(owner.lines.values().stream()
                                .filter(waitingLines::contains)
                                .mapToLong(line -> now - line.queue.first().made)
                                .max()
                                .orElse(0))))
                .toList();
    }

    private FairShare share() {
        int slots = limits.get().processes();
        int heldByBusy = 0;
        for (Owner owner : owners.values()) {
            heldByBusy += FairShare.isBusy(owner.held, slots) ? owner.held : 0;
        }
        return new FairShare(slots, slots - held, heldByBusy);
    }

    /** The longest line of the owner with the most waiting. Among equals it is the newcomer's own. */
    private Line longestLine(Line newcomers) {
        return Collections.max(
                waitingLines,
                Comparator.<Line>comparingInt(line -> line.owner.waiting)
                        .thenComparing(line -> line.owner.equals(newcomers.owner))
                        .thenComparingInt(line -> line.queue.size())
                        .thenComparing(newcomers::equals));
    }

    /** A launch's place in the queue, and then its slot. */
    public final class Claim {
        private final Line line;
        private final Launch launch;
        private final long number = ++clock;
        private final long made = System.nanoTime();
        private boolean holds;

        private Claim(Line line, Launch launch) {
            this.line = line;
            this.launch = launch;
        }

        /** Returns whether it was still waiting. */
        public boolean leaveQueue() {
            synchronized (ProcessSlots.this) {
                boolean queued = line.queue.contains(this);
                if (queued) {
                    dequeue();
                    line.forgetIfUnused();
                }
                return queued;
            }
        }

        /** Gives the slot back. Calling it again is harmless. */
        public void release() {
            synchronized (ProcessSlots.this) {
                if (!holds) {
                    return;
                }
                holds = false;
                line.addHeld(-1);
                line.forgetIfUnused();
                if (waiting == 0) {
                    return;
                }
            }
            admit();
        }

        private void take() {
            holds = true;
            line.addHeld(1);
            line.turn = ++clock;
            line.owner.turn = clock;
        }

        private void enqueue() {
            line.queue.add(this);
            line.owner.waiting++;
            waiting++;
            waitingLines.add(line);
        }

        private void dequeue() {
            line.queue.remove(this);
            line.owner.waiting--;
            waiting--;
            if (line.queue.isEmpty()) {
                waitingLines.remove(line);
            }
        }
    }

    /** A route, a porthole, or a program that stands alone. {@code turn} is when it came, or was last served. */
    private final class Owner {
        final String name;
        final Map<Path, Line> lines = new HashMap<>();
        Optional<Integer> most = Optional.empty();
        int held;
        int waiting;
        long turn = ++clock;

        Owner(String name) {
            this.name = name;
        }
    }

    /** One program of an owner, and its launches that wait. */
    private final class Line {
        final Owner owner;
        final Path program;
        final TreeSet<Claim> queue = new TreeSet<>(Comparator.comparingLong(claim -> claim.number));
        int held;
        long turn = ++clock;

        Line(Owner owner, Path program) {
            this.owner = owner;
            this.program = program;
        }

        boolean isAllowed(FairShare share) {
            return share.allows(owner.held, held, owner.most);
        }

        void addHeld(int count) {
            held += count;
            owner.held += count;
            ProcessSlots.this.held += count;
        }

        void forgetIfUnused() {
            if (held == 0 && queue.isEmpty()) {
                owner.lines.remove(program);
            }
            if (owner.lines.isEmpty()) {
                owners.remove(owner.name);
            }
        }
    }
}
