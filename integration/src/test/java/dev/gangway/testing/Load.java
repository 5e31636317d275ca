package dev.gangway.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;

/** Visitors who check something again and again, each on a thread, until it is closed. Closing fails if any check did. */
public final class Load implements AutoCloseable {
    private final List<Thread> threads = new ArrayList<>();
    private final AtomicLongArray rounds;
    private final AtomicReference<Throwable> failure = new AtomicReference<>();
    private volatile boolean closed;

    public Load(Runnable... checks) {
        rounds = new AtomicLongArray(checks.length);
        for (Runnable check : checks) {
            int index = threads.size();
            Thread thread = new Thread(() -> repeat(index, check), "load-" + index);
            threads.add(thread);
            thread.start();
        }
        awaitMore();
    }

    private void repeat(int index, Runnable check) {
        try {
            while (!closed) {
                check.run();
                rounds.incrementAndGet(index);
            }
        } catch (Throwable e) {
            failure.compareAndSet(null, e);
        }
    }

    /** Waits until every visitor has begun and finished another check. */
    public void awaitMore() {
        long[] before =
                IntStream.range(0, rounds.length()).mapToLong(rounds::get).toArray();
        Patience.eventually(() -> assertThat(failure.get() != null
                        || IntStream.range(0, before.length).allMatch(i -> rounds.get(i) > before[i] + 1))
                .isTrue());
        if (failure.get() != null) {
            close();
        }
    }

    @Override
    public void close() {
        closed = true;
        for (Thread thread : threads) {
            Folder.io(() -> {
                thread.join();
                return thread;
            });
        }
        if (failure.get() != null) {
            throw new AssertionError("a request failed under load: " + failure.get(), failure.get());
        }
    }
}
