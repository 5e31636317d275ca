package dev.gangway.console.status;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.status.CacheMiss;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RouteCounterTest {
    private final RouteCounter counter = new RouteCounter();

    @Test
    void eachKindOfMissKeepsItsLatestSample() {
        counter.count(miss("backend a", "cookie"), "/1");
        counter.count(miss("backend a", "cookie"), "/2");
        counter.count(miss("backend a", "stale"), "/3");

        assertThat(counter.read("/").misses())
                .containsExactlyInAnyOrder(
                        new RouteCounts.Misses(2, miss("backend a", "cookie"), "/2"),
                        new RouteCounts.Misses(1, miss("backend a", "stale"), "/3"));
    }

    @Test
    void theKindsAreBoundedAndNoMissIsLost() {
        for (int i = 0; i < 1000; i++) {
            counter.count(miss("porthole p" + i, i % 2 == 0 ? "cookie" : "stale"), "/");
        }

        assertThat(counter.read("/").misses()).hasSize(RouteCounter.MOST_KINDS + 2);
        assertThat(counter.read("/").missesByReason()).isEqualTo(Map.of("cookie", 500L, "stale", 500L));
    }

    private static CacheMiss miss(String source, String reason) {
        return new CacheMiss(source, reason, "why", "remedy");
    }
}
