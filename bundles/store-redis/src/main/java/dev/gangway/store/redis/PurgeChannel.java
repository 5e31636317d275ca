package dev.gangway.store.redis;

import dev.gangway.api.io.Observers;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.io.Threads;
import dev.gangway.api.store.Purge;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import redis.clients.jedis.Protocol.Command;

/** Carries purges between nodes. Whenever one may have been lost, in either direction, everything is dropped instead. */
final class PurgeChannel implements Subscriber.Listener, AutoCloseable {
    private static final Duration REPAY_PAUSE = Duration.ofMillis(250);

    private final String node = UUID.randomUUID().toString();
    private final Observers<Purge> observers = new Observers<>();
    private final ConnectionPool calls;
    private final String channel;

    /** Whether the other nodes may have missed a purge of this one's. */
    private final AtomicBoolean owing = new AtomicBoolean();

    private final Subscription repayer;

    PurgeChannel(ConnectionPool calls, String channel) {
        this.calls = calls;
        this.channel = channel;
        repayer = Threads.every(REPAY_PAUSE, "redis-purge", this::repay);
    }

    CompletableFuture<Void> purge(Purge purge) {
        observers.tell(purge);
        return publish(purge);
    }

    Subscription observe(Consumer<Purge> observer) {
        return observers.add(observer);
    }

    @Override
    public void onMessage(String text) {
        PurgeMessage message = PurgeMessage.parse(text);
        if (!message.node().equals(node)) {
            observers.tell(message.purge());
        }
    }

    @Override
    public void onGap() {
        calls.hangUp();
        observers.tell(new Purge.All());
    }

    @Override
    public void close() {
        repayer.close();
    }

    private void repay() {
        if (owing.getAndSet(false)) {
            publish(new Purge.All());
        }
    }

    private CompletableFuture<Void> publish(Purge purge) {
        String message = new PurgeMessage(node, purge).format();
        return calls.submit(line -> line.call(Command.PUBLISH, channel, message) != null)
                .whenComplete((sent, failure) -> {
                    if (failure != null) {
                        owing.set(true);
                    }
                })
                .thenRun(() -> {});
    }
}
