package dev.gangway.console.status;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RequestCountsTest {
    private static final long MILLISECOND = 1_000_000;
    private static final long SECOND = 1_000 * MILLISECOND;

    private final RequestCounter counter = new RequestCounter();
    private final History history = new History();

    @ParameterizedTest
    @CsvSource({"0, 1e-4", "100000, 1e-4", "100001, 2.5e-4", "60000000000, 60", "60000000001, Infinity"})
    void aBucketIncludesItsBound(long nanos, double bound) {
        assertThat(RequestCounts.bound(RequestCounts.bucketOf(nanos))).isEqualTo(bound);
    }

    @Test
    void anyStatusIsCountedInSomeClass() {
        IntStream.of(0, 200, 304, 499, 503, 999).forEach(status -> counter.count(status, 1, 10));

        assertThat(counter.read().byClass()).containsExactly(1L, 1L, 1L, 1L, 2L);
        assertThat(counter.read().bytes()).isEqualTo(60);
    }

    @Test
    void quantilesArePlacedWithinTheirBuckets() {
        assertThat(counter.read().quantile(0.5)).isNaN();
        IntStream.range(0, 98).forEach(i -> counter.count(200, 7 * MILLISECOND, 0));
        counter.count(200, 2 * SECOND, 0);
        counter.count(200, 100 * SECOND, 0);

        assertThat(counter.read().quantile(0.49)).isCloseTo(0.0075, within(1e-9));
        assertThat(counter.read().quantile(0.99)).isCloseTo(2.5, within(1e-9));
        assertThat(counter.read().quantile(1)).isEqualTo(60);
    }

    @Test
    void aSampleHoldsTheRatesOfItsOwnStep() {
        counter.count(200, SECOND, 0);
        history.add(new History.Reading(0, counter.read(), 10, 10));
        IntStream.of(200, 404, 502, 502).forEach(status -> counter.count(status, MILLISECOND, 0));
        history.add(new History.Reading(2 * SECOND, counter.read(), 13, 11));

        History.Sample sample = history.samples().get(0);
        assertThat(List.of(sample.requests(), sample.clientErrors(), sample.serverErrors(), sample.hitRate()))
                .containsExactly(2.0, 0.5, 1.0, 0.75);
        assertThat(sample.slowest()).isLessThan(0.001);
    }

    @Test
    void aNewEnginesCountsGiveNoHitRate() {
        history.add(new History.Reading(0, counter.read(), 100, 100));
        history.add(new History.Reading(SECOND, counter.read(), 1, 1));

        assertThat(history.samples().get(0).hitRate()).isNaN();
    }

    @Test
    void theTotalsKeepARequestUntilItLeavesTheHistory() {
        history.add(new History.Reading(0, counter.read(), 0, 0));
        counter.count(502, MILLISECOND, 0);
        for (int i = 1; i <= History.STEPS; i++) {
            history.add(new History.Reading(i * SECOND, counter.read(), 3, 1));
        }
        assertThat(history.totals().orElseThrow().counts().inClass(5)).isEqualTo(1);
        assertThat(history.totals().orElseThrow().hitRate()).isEqualTo(0.75);

        history.add(new History.Reading(200 * SECOND, counter.read(), 3, 1));
        assertThat(history.totals().orElseThrow().counts().requests()).isZero();
    }

    @Test
    void theHistoryIsBounded() {
        for (int i = 0; i < 2 * History.STEPS; i++) {
            history.add(new History.Reading(i * SECOND, counter.read(), 0, 0));
        }

        assertThat(history.samples()).hasSize(History.STEPS);
    }
}
