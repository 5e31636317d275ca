package dev.gangway.pgi.page;

import dev.gangway.api.io.Loop;
import dev.gangway.api.status.CacheMiss;
import dev.gangway.api.status.Trace;
import dev.gangway.api.text.Units;
import dev.gangway.api.web.RequestNotes;
import dev.gangway.pgi.cache.CacheResult;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.wire.Position;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Keeps what the logs may ask about a page after it has ended, when its tree is gone: the cache's verdicts, and the longest wait. */
final class PageNotes implements RequestNotes.Source {
    private static final Trace.Verdict[] VERDICTS = Trace.Verdict.values();

    private final Loop loop;
    private final int[] counts = new int[VERDICTS.length];
    /** This holds the time at which each unfinished wait began. It stays null on a page whose parts are all hits. */
    private @Nullable Map<Position, Long> waiting;

    private @Nullable Position slowest;
    private long longest;
    private int hits;
    private @Nullable List<CacheMiss> misses;

    PageNotes(Loop loop) {
        this.loop = loop;
    }

    void waitFor(Position position) {
        if (waiting == null) {
            waiting = new HashMap<>();
        }
        waiting.put(position, loop.nanoTime());
    }

    @SuppressWarnings("EnumOrdinal") // A page of hits counts each of its includes.
    void settled(Position position, Trace.Verdict verdict) {
        counts[verdict.ordinal()]++;
        Long begun = waiting == null ? null : waiting.remove(position);
        if (begun != null) {
            compare(position, begun);
        }
    }

    /** Counts what the cache made of the request for one fragment. */
    void count(Fragment fragment, CacheResult<Output> result) {
        if (result.isHit()) {
            hits++;
        } else {
            misses = misses != null ? misses : new ArrayList<>();
            misses.add(result.asMissOf(fragment.maker()));
        }
    }

    @Override
    public int hits() {
        return hits;
    }

    @Override
    public List<CacheMiss> misses() {
        return misses != null ? misses : List.of();
    }

    private void compare(Position position, long begun) {
        long time = loop.nanoTime() - begun;
        if (time > longest) {
            longest = time;
            slowest = position;
        }
    }

    @Override
    public String awaited() {
        if (waiting != null) {
            waiting.forEach(this::compare);
        }
        return slowest == null
                ? ""
                : "porthole " + slowest.key() + " at " + slowest.path() + " (" + Units.time(Duration.ofNanos(longest))
                        + ")";
    }

    @Override
    public Map<Trace.Verdict, Integer> verdicts() {
        Map<Trace.Verdict, Integer> seen = new EnumMap<>(Trace.Verdict.class);
        for (int i = 0; i < counts.length; i++) {
            if (counts[i] > 0) {
                seen.put(VERDICTS[i], counts[i]);
            }
        }
        return seen;
    }
}
