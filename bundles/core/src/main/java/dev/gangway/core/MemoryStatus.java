package dev.gangway.core;

import dev.gangway.api.status.Metric;
import dev.gangway.api.status.StatusReporter;
import dev.gangway.api.text.Units;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.internal.memory.MemoryCuts;
import dev.gangway.internal.memory.MemoryUse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;

/** Tells how full the memory budget is, and whom it has cut. */
@Component
public final class MemoryStatus implements StatusReporter {
    private static final Duration RECENT = Duration.ofSeconds(10);

    @Override
    public Report report() {
        MemoryBudget budget = MemoryBudget.HEAP;
        MemoryCuts cuts = budget.cuts();
        List<Metric> metrics = new ArrayList<>(List.of(
                Metric.gauge("memory.bytes", "Bytes charged to the memory budget, the cache included", budget.used()),
                Metric.counter("cache.evictions", "Products dropped for want of room", budget.evictions()),
                Metric.gauge("memory.limit.bytes", "The memory budget", budget.limit())));
        for (MemoryUse use : MemoryUse.values()) {
            metrics.add(Metric.counter("memory.cuts", "Holders cut or refused for want of memory", cuts.count(use))
                    .labelled("holder", use.key()));
        }
        String summary = "%s of %s, with %s in the cache; %d evicted, %d cut"
                .formatted(
                        Units.bytes(budget.used()),
                        Units.bytes(budget.limit()),
                        Units.bytes(budget.cached()),
                        budget.evictions(),
                        cuts.total());
        return new Report(
                "memory",
                summary,
                metrics,
                cuts.anyWithin(RECENT)
                        ? Optional.of("the memory budget is full, and its largest holders are being cut")
                        : Optional.empty());
    }
}
