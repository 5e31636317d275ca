package dev.gangway.console.status;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The requests of some stretch of time.
 *
 * @param byClass those with a status of 1xx, 2xx and so on
 * @param byTime those in each bucket: above the bound before, up to and including its own
 * @param nanos the time that they took together
 */
public record RequestCounts(List<Long> byClass, List<Long> byTime, long nanos, long bytes) {
    private static final long[] BOUNDS = LongStream.of(
                    100,
                    250,
                    500,
                    1_000,
                    2_500,
                    5_000,
                    10_000,
                    25_000,
                    50_000,
                    100_000,
                    250_000,
                    500_000,
                    1_000_000,
                    2_500_000,
                    5_000_000,
                    10_000_000,
                    60_000_000)
            .map(TimeUnit.MICROSECONDS::toNanos)
            .toArray();

    static final int CLASSES = 5;
    static final int BUCKETS = BOUNDS.length + 1;

    static int bucketOf(long nanos) {
        int bucket = 0;
        while (bucket < BOUNDS.length && nanos > BOUNDS[bucket]) {
            bucket++;
        }
        return bucket;
    }

    /** A bucket's upper bound in seconds. The last has none. */
    public static double bound(int bucket) {
        return bucket < BOUNDS.length ? BOUNDS[bucket] / 1e9 : Double.POSITIVE_INFINITY;
    }

    public long requests() {
        return byClass.stream().mapToLong(Long::longValue).sum();
    }

    /** How many had a status that starts with {@code digit}. */
    public long inClass(int digit) {
        return byClass.get(digit - 1);
    }

    public RequestCounts since(RequestCounts before) {
        return new RequestCounts(
                less(byClass, before.byClass), less(byTime, before.byTime), nanos - before.nanos, bytes - before.bytes);
    }

    /** The seconds within which this fraction of the requests ended, placed evenly in its bucket. NaN if none did. */
    public double quantile(double fraction) {
        double rank = fraction * byTime.stream().mapToLong(Long::longValue).sum();
        for (int bucket = 0; bucket < BUCKETS; bucket++) {
            long count = byTime.get(bucket);
            if (count > 0 && rank <= count) {
                double low = bucket == 0 ? 0 : bound(bucket - 1);
                return bucket == BOUNDS.length ? low : low + (bound(bucket) - low) * rank / count;
            }
            rank -= count;
        }
        return Double.NaN;
    }

    private static List<Long> less(List<Long> after, List<Long> before) {
        return IntStream.range(0, after.size())
                .mapToObj(i -> after.get(i) - before.get(i))
                .toList();
    }
}
