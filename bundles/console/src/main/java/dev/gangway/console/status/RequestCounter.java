package dev.gangway.console.status;

import dev.gangway.api.status.FinishedRequest;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/** Counts requests as they end. This is on every request's path: four adds, no lock and no allocation. */
final class RequestCounter {
    private final LongAdder[] byClass = adders(RequestCounts.CLASSES);
    private final LongAdder[] byTime = adders(RequestCounts.BUCKETS);
    private final LongAdder nanos = new LongAdder();
    private final LongAdder bytes = new LongAdder();

    void count(FinishedRequest request) {
        count(request.status(), request.time().toNanos(), request.bytes());
    }

    void count(int status, long time, long size) {
        byClass[Math.max(1, Math.min(RequestCounts.CLASSES, status / 100)) - 1].increment();
        byTime[RequestCounts.bucketOf(time)].increment();
        nanos.add(time);
        bytes.add(size);
    }

    RequestCounts read() {
        return new RequestCounts(sums(byClass), sums(byTime), nanos.sum(), bytes.sum());
    }

    private static LongAdder[] adders(int count) {
        return Stream.generate(LongAdder::new).limit(count).toArray(LongAdder[]::new);
    }

    private static List<Long> sums(LongAdder[] adders) {
        return Stream.of(adders).map(LongAdder::sum).toList();
    }
}
