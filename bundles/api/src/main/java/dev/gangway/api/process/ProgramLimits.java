package dev.gangway.api.process;

import dev.gangway.api.site.RawTable;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.text.Times;
import dev.gangway.api.text.Units;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;

/**
 * What a program may use: the keys {@code processes}, {@code cpu}, {@code memory}, {@code max-requests}, {@code sandbox}
 * and {@code warm}.
 * A bundle reads them with {@link #read}, and passes them on in a {@link Command} or a {@code Script}.
 *
 * @param owner who its processes are counted against, such as {@code route /git}; if empty, the program itself
 * @param processes the most that the owner runs at once; if empty, a fair share
 * @param cpu for each process
 * @param memory the bytes of address space for each process
 * @param maxRequests for a process that answers many. Whoever keeps the process enforces it.
 * @param warm whether it may be forked from an interpreter that has loaded its modules
 * @param warmAllows what it may use as those modules load
 * @param queue is told if a launch has to wait for a slot
 */
public record ProgramLimits(
        Optional<String> owner,
        Optional<Integer> processes,
        Optional<Duration> cpu,
        Optional<Long> memory,
        Optional<Integer> maxRequests,
        Optional<Sandbox> sandbox,
        boolean warm,
        Set<WarmAllowance> warmAllows,
        QueueObserver queue) {

    public static final ProgramLimits NONE = new ProgramLimits(
            Optional.empty(),
            Optional.empty(),
            Optional.empty(),
            Optional.empty(),
            Optional.empty(),
            Optional.empty(),
            false,
            QueueObserver.NONE);

    public static final ValueType<Long> MEMORY = ValueType.size(1 << 20, 1L << 46);

    private static final String WARM = "warm";
    private static final ValueType<Object> WARM_TYPE = new ValueType<>(
            "true, false or a table",
            "it like true or { allow = [\"clock\"] }",
            value -> Optional.of(value).filter(given -> given instanceof RawTable || given instanceof Boolean),
            Map.of("type", List.of("object", "boolean")));

    /** Limits under which a warm program is allowed nothing more as it loads. */
    public ProgramLimits(
            Optional<String> owner,
            Optional<Integer> processes,
            Optional<Duration> cpu,
            Optional<Long> memory,
            Optional<Integer> maxRequests,
            Optional<Sandbox> sandbox,
            boolean warm,
            QueueObserver queue) {
        this(owner, processes, cpu, memory, maxRequests, sandbox, warm, Set.of(), queue);
    }

    /** Reads {@code [cgi]}, which speaks for every program that has no key of its own. */
    public static ProgramLimits shared(SettingsTable any) {
        return any.top().table("cgi", NONE::amendedBy);
    }

    /** Reads, and so checks, the keys of one table. Those that it lacks come from {@code [cgi]}. */
    public static ProgramLimits read(SettingsTable table) {
        return shared(table).amendedBy(table);
    }

    /** These limits, with the keys that {@code table} has in their place. */
    public ProgramLimits amendedBy(SettingsTable table) {
        Optional<Object> givenWarm = table.get(WARM, WARM_TYPE);
        return new ProgramLimits(
                owner,
                table.get("processes", ValueType.number(1, 65_536)).or(() -> processes),
                table.get("cpu", ValueType.TIME).or(() -> cpu),
                table.get("memory", MEMORY).or(() -> memory),
                table.get("max-requests", ValueType.number(1, Integer.MAX_VALUE))
                        .or(() -> maxRequests),
                Sandbox.read(table, sandbox),
                givenWarm.map(given -> !given.equals(false)).orElse(warm),
                allowances(table, givenWarm),
                queue);
    }

    /** A table's own {@code warm} replaces an inherited one whole, so {@code true} allows nothing. */
    private Set<WarmAllowance> allowances(SettingsTable table, Optional<Object> givenWarm) {
        if (givenWarm.orElse(null) instanceof RawTable || table.isOnlyDescribed()) {
            return Set.copyOf(table.table(WARM, keys -> keys.list("allow", WarmAllowance.TYPE)));
        }
        return givenWarm.isPresent() ? Set.of() : warmAllows;
    }

    /** The same for programs that share one count of processes. The status and the log show {@code name}. */
    public ProgramLimits ownedBy(String name) {
        return new ProgramLimits(
                Optional.of(name), processes, cpu, memory, maxRequests, sandbox, warm, warmAllows, queue);
    }

    /** The same, and a sandbox lets it read {@code path} too. */
    public ProgramLimits alsoReading(Path path) {
        return new ProgramLimits(
                owner,
                processes,
                cpu,
                memory,
                maxRequests,
                sandbox.map(box -> box.alsoReading(path)),
                warm,
                warmAllows,
                queue);
    }

    public ProgramLimits confinedBy(Sandbox box) {
        return new ProgramLimits(owner, processes, cpu, memory, maxRequests, Optional.of(box), warm, warmAllows, queue);
    }

    public ProgramLimits withoutCpu() {
        return new ProgramLimits(
                owner, processes, Optional.empty(), memory, maxRequests, sandbox, warm, warmAllows, queue);
    }

    /** The same for a program that is always started afresh. */
    public ProgramLimits cold() {
        return new ProgramLimits(owner, processes, cpu, memory, maxRequests, sandbox, false, Set.of(), queue);
    }

    public ProgramLimits observedBy(QueueObserver observer) {
        return new ProgramLimits(owner, processes, cpu, memory, maxRequests, sandbox, warm, warmAllows, observer);
    }

    /** The keys that are set, for people. */
    public Map<String, String> describe(Function<Path, String> display) {
        Map<String, String> keys = new LinkedHashMap<>();
        processes.ifPresent(most -> keys.put("processes", most.toString()));
        cpu.ifPresent(time -> keys.put("cpu", Times.format(time)));
        memory.ifPresent(bytes -> keys.put("memory", Units.bytes(bytes)));
        maxRequests.ifPresent(most -> keys.put("max-requests", most.toString()));
        sandbox.ifPresent(box -> keys.put(Sandbox.KEY, box.describe(display)));
        if (warm) {
            keys.put(WARM, warmAllows.isEmpty() ? "true" : "allow " + Units.list(new TreeSet<>(warmAllows)));
        }
        return keys;
    }
}
