package dev.gangway.store;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.text.Times;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.io.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one thread that touches the file. It takes all the work that is waiting, does it in order, commits once and only
 * then answers. So changes never race, and many share the cost of one sync.
 *
 * <p>If the file fails, as on a full disk, the whole batch is refused and the file is opened afresh at its last commit.
 */
final class Committer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Committer.class);
    private static final int QUEUE = 10_000;
    private static final int BATCH = 128;
    private static final Duration REOPEN_PAUSE = Duration.ofSeconds(1);
    private static final Duration CLOSE_TIME = Duration.ofSeconds(10);

    private final Supplier<StoreFile> opener;
    private final Consumer<ChecksummedMap> onOpen;
    private final Runnable onCommit;
    private final BlockingQueue<Task<?>> waiting = new LinkedBlockingQueue<>(QUEUE);

    /** One run in its queue is enough, since a run takes all that is waiting. */
    private final ThreadPoolExecutor thread = Threads.pool("store", 1, 1);

    private @Nullable StoreFile file;
    private long reopenAt = System.nanoTime();
    private volatile @Nullable Failure trouble;
    private boolean closed;

    /**
     * Opens the file, or throws {@link UnusableStore}.
     *
     * @param onOpen is called now, and after each reopening
     * @param onCommit is called after each batch is committed, before it is answered
     */
    Committer(Supplier<StoreFile> opener, Consumer<ChecksummedMap> onOpen, Runnable onCommit) {
        this.opener = opener;
        this.onOpen = onOpen;
        this.onCommit = onCommit;
        thread.setRejectedExecutionHandler(new ThreadPoolExecutor.DiscardPolicy());
        open();
    }

    /**
     * Does {@code work} on the thread, and completes once it is committed. Work may refuse by throwing a {@link Failure}
     * before it changes anything. Whatever else it throws is taken for a fault of the file.
     */
    synchronized <T> CompletableFuture<T> submit(Function<ChecksummedMap, T> work) {
        if (closed) {
            return failedFuture(new Failure(503, "the store has stopped; start the bundle dev.gangway.store"));
        }
        Task<T> task = new Task<>(work, new CompletableFuture<>());
        if (!waiting.offer(task)) {
            return failedFuture(
                    new Failure(503, QUEUE + " calls are waiting for the store; put state/ on a faster disk"));
        }
        thread.execute(this::drain);
        return task.answer();
    }

    /** Why the file cannot be used, if it cannot. */
    Optional<Failure> trouble() {
        return Optional.ofNullable(trouble);
    }

    /** Finishes the work that is waiting, and lets go of the file so that another instance can have it. */
    @Override
    public void close() {
        synchronized (this) {
            closed = true;
            thread.shutdown();
        }
        try {
            if (thread.awaitTermination(CLOSE_TIME.toMillis(), TimeUnit.MILLISECONDS)) {
                abandon();
            } else {
                LOG.error("the store's disk has not answered for {}; its file stays open", Times.format(CLOSE_TIME));
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void drain() {
        List<Task<?>> batch = new ArrayList<>();
        while (waiting.drainTo(batch, BATCH) > 0) {
            try {
                commit(batch).forEach(Runnable::run);
            } catch (IOException | RuntimeException e) {
                Failure failure = fail(e);
                batch.forEach(task -> task.answer().completeExceptionally(failure));
            }
            batch.clear();
        }
    }

    /** Returns the answers, to be given now that they are true. */
    private List<Runnable> commit(List<Task<?>> batch) throws IOException {
        Failure known = trouble;
        if (file == null && known != null && System.nanoTime() - reopenAt < 0) {
            throw known;
        }
        StoreFile open = file == null ? reopen() : file;
        List<Runnable> answers =
                batch.stream().map(task -> task.perform(open.records())).toList();
        open.commit();
        onCommit.run();
        return answers;
    }

    private Failure fail(Exception cause) {
        if (cause instanceof Failure known) {
            return known;
        }
        abandon();
        reopenAt = System.nanoTime() + REOPEN_PAUSE.toNanos();
        Failure failure = new Failure(
                503,
                cause instanceof UnusableStore
                        ? String.valueOf(cause.getMessage())
                        : "state/store has failed (" + requireNonNullElse(cause.getCause(), cause)
                                + "); see that its disk is sound and has room");
        Failure known = trouble;
        if (known == null || !known.getMessage().equals(failure.getMessage())) {
            LOG.error("{}", failure.getMessage());
        }
        trouble = failure;
        return failure;
    }

    private StoreFile reopen() {
        StoreFile opened = open();
        trouble = null;
        LOG.info("the store is open again, at its last commit");
        return opened;
    }

    private StoreFile open() {
        StoreFile opened = opener.get();
        file = opened;
        onOpen.accept(opened.records());
        return opened;
    }

    private void abandon() {
        if (file != null) {
            file.close();
            file = null;
        }
    }

    private record Task<T>(Function<ChecksummedMap, T> work, CompletableFuture<T> answer) {
        Runnable perform(ChecksummedMap records) {
            try {
                T result = work.apply(records);
                return () -> answer.complete(result);
            } catch (Failure refusal) {
                return () -> answer.completeExceptionally(refusal);
            }
        }
    }
}
