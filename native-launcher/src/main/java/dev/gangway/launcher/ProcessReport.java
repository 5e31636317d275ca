package dev.gangway.launcher;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.site.Limits;
import dev.gangway.api.status.Metric;
import dev.gangway.api.status.StatusReporter;
import dev.gangway.api.text.Key;
import dev.gangway.launcher.slots.ProcessSlots;
import dev.gangway.launcher.warm.WarmPrograms;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the status, the metrics and health say of processes. Any thread may use it. */
final class ProcessReport {
    /** A shorter wait is no trouble, only a burst. */
    private static final Duration LONG_WAIT = Duration.ofMillis(500);

    /** How long a refusal stays in the health, so that a probe which asks now and then sees it. */
    private static final Duration REMEMBERED = Duration.ofSeconds(5);

    private static final int OWNERS_NAMED = 3;

    private final Map<Refusal, LongAdder> refusals = new EnumMap<>(Refusal.class);
    private volatile @Nullable Trouble latest;

    /** Why a launch got no process. */
    enum Refusal {
        /** The queue had no room for it. */
        QUEUE,
        /** It waited until its timeout, or until its visitor left. */
        WAIT,
        /** The machine was out of processes, descriptors or memory. */
        SYSTEM
    }

    private record Trouble(Refusal kind, String text, long at) {}

    ProcessReport() {
        Stream.of(Refusal.values()).forEach(kind -> refusals.put(kind, new LongAdder()));
    }

    void count(Refusal kind) {
        requireNonNull(refusals.get(kind)).increment();
    }

    /** Counts a refusal, and shows {@code why} in the health for a while. */
    void count(Refusal kind, String why) {
        count(kind);
        latest = new Trouble(kind, why, System.nanoTime());
    }

    /** A process has started, so the machine has room again. */
    void started() {
        Trouble last = latest;
        if (last != null && last.kind() == Refusal.SYSTEM) {
            latest = null;
        }
    }

    StatusReporter.Report of(List<ProcessSlots.Use> uses, Limits limits, WarmPrograms.Use warm) {
        int running = uses.stream().mapToInt(ProcessSlots.Use::running).sum();
        int waiting = uses.stream().mapToInt(ProcessSlots.Use::waiting).sum();
        List<Metric> metrics = new ArrayList<>(List.of(
                Metric.gauge("processes.running", "Child processes", running),
                Metric.gauge("processes.waiting", "Launches that wait for a slot", waiting),
                Metric.gauge("processes.limit", "limits.processes", limits.processes()),
                Metric.gauge("processes.queue.limit", "limits.queue", limits.queue()),
                Metric.gauge("processes.warm.interpreters", "Interpreters that are kept warm", warm.interpreters()),
                Metric.counter("processes.warm.launches", "Launches of programs with warm = true", warm.forked())
                        .labelled("start", "warm"),
                Metric.counter("processes.warm.launches", "Launches of programs with warm = true", warm.cold())
                        .labelled("start", "cold")));
        refusals.forEach((kind, count) ->
                metrics.add(Metric.counter("processes.refused", "Launches that got no process", count.sum())
                        .labelled("reason", Key.fold(kind.name()))));
        for (ProcessSlots.Use use : uses) {
            metrics.add(Metric.gauge(
                            "processes.owner.running", "Processes of one route, porthole or program", use.running())
                    .labelled("owner", use.owner()));
            metrics.add(Metric.gauge("processes.owner.waiting", "Its launches that wait for a slot", use.waiting())
                    .labelled("owner", use.owner()));
        }
        long refused = refusals.values().stream().mapToLong(LongAdder::sum).sum();
        String summary = "%s of %s running, %s waiting".formatted(running, limits.processes(), waiting)
                + (refused == 0 ? "" : ", " + refused + " refused")
                + (warm.forked() + warm.cold() == 0
                        ? ""
                        : "; %s warm interpreters, %s warm and %s cold starts"
                                .formatted(warm.interpreters(), warm.forked(), warm.cold()))
                + busiest(uses, Duration.ZERO).map(names -> "; " + names).orElse("");
        Optional<String> trouble = Optional.ofNullable(latest)
                .filter(last -> System.nanoTime() - last.at() < REMEMBERED.toNanos())
                .map(last -> "launches are being refused: " + last.text())
                .or(() -> busiest(uses, LONG_WAIT).map(names -> "launches are waiting for process slots: " + names));
        return new StatusReporter.Report("processes", summary, metrics, trouble);
    }

    private static Optional<String> busiest(List<ProcessSlots.Use> uses, Duration leastWait) {
        return uses.stream()
                .filter(use -> use.longestWait().compareTo(leastWait) > 0)
                .sorted(Comparator.comparingInt(ProcessSlots.Use::waiting).reversed())
                .limit(OWNERS_NAMED)
                .map(use -> "%s has %s running and %s waiting".formatted(use.owner(), use.running(), use.waiting()))
                .reduce((first, next) -> first + ", " + next);
    }
}
