package dev.gangway.core.deploy;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.portlet.Portlet;
import dev.gangway.api.portlet.PortletConfig;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.text.Key;
import dev.gangway.core.assets.PortletAssets;
import dev.gangway.internal.io.Threads;
import dev.gangway.internal.web.LivePortlet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One portlet object with one {@code env}. It is closed when it has been retired and its last run has ended. */
final class PortletInstance {
    private static final Logger LOG = LoggerFactory.getLogger(PortletInstance.class);
    private static final ThreadFactory THREADS = Threads.named("portlet-close");

    private final PortletServices services;
    private final PortletSource source;
    private final Portlet portlet;
    private final Key key;
    private final List<String> sales;
    private final PortletEnvironment config;
    private final CompletableFuture<Void> closed = new CompletableFuture<>();

    /** Those of its runs, and its own until it is retired. */
    private final AtomicInteger leases = new AtomicInteger(1);

    private final CountedLease own = new CountedLease();
    private volatile CompletableFuture<Void> idle = CompletableFuture.completedFuture(null);

    private volatile Optional<PortletAssets.Use> assets = Optional.empty();

    PortletInstance(PortletSource source, Portlet portlet, SettingsTable settings, PortletServices services)
            throws BadJar {
        this.services = services;
        this.source = source;
        this.portlet = portlet;
        try {
            String text = requireNonNull(portlet.key(), "key() is null");
            if (!Key.isValid(text)) {
                throw new BadJar(
                        className() + " has the key \"" + text + "\"",
                        "use only letters, digits, minus and underscore");
            }
            key = new Key(text);
            sales = List.copyOf(portlet.sales());
        } catch (BadJar | RuntimeException | LinkageError e) {
            dispose();
            throw e instanceof BadJar bad
                    ? bad
                    : new BadJar(
                                    className() + " does not tell its key and sales (" + BadJar.describe(e) + ")",
                                    "mend it")
                            .causedBy(e);
        }
        config = PortletEnvironment.of(key, settings, services.purges());
    }

    PortletSource source() {
        return source;
    }

    Key key() {
        return key;
    }

    List<String> sales() {
        return sales;
    }

    String className() {
        return portlet.getClass().getName();
    }

    boolean isConfiguredBy(SettingsTable settings) {
        return config.equals(PortletEnvironment.of(key, settings, services.purges()));
    }

    @SuppressWarnings("ReferenceEquality")
    boolean sharesItsObjectWith(PortletInstance other) {
        return portlet == other.portlet;
    }

    void start() throws BadJar {
        try {
            ContextClassLoader.call(portlet.getClass().getClassLoader(), () -> {
                portlet.start(config);
                return portlet;
            });
        } catch (Throwable e) {
            throw BadJar.forNow(
                            "the portlet " + key + " did not start (" + BadJar.describe(e) + ")",
                            "correct porthole." + key + ".env, or mend the jar")
                    .causedBy(e);
        }
        assets = services.takeAssets(key, source);
        assets.ifPresent(use -> closed.thenRun(use::close));
    }

    /** Nothing, once it is closing. */
    Optional<LivePortlet.Lease> lease() {
        boolean open = leases.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
        return open ? Optional.of(new CountedLease()) : Optional.empty();
    }

    /** Completes when an instance that has not been retired next has no run. */
    CompletableFuture<Void> idle() {
        CompletableFuture<Void> next = new CompletableFuture<>();
        idle = next;
        if (leases.get() <= 1) {
            next.complete(null);
        }
        return next;
    }

    void retire() {
        own.release();
    }

    boolean isRetired() {
        return own.released.get();
    }

    CompletableFuture<Void> closed() {
        return closed;
    }

    /** The last run may end on an event loop, and a portlet's {@code close} may block. */
    private void closeInTheBackground() {
        // What follows a close uninstalls bundles and waits for timeouts, so it must not run on the JDK's timer thread.
        CompletableFuture<Void> done = closed;
        CompletableFuture.delayedExecutor(TimedStart.LIMIT.toMillis(), TimeUnit.MILLISECONDS)
                .execute(() -> done.complete(null));
        try {
            THREADS.newThread(() -> {
                        dispose();
                        closed.complete(null);
                    })
                    .start();
        } catch (OutOfMemoryError noThread) {
            LOG.warn("the portlet {} is not closed, for want of a thread; raise ulimit -u or TasksMax", key);
            closed.complete(null);
        }
    }

    private void dispose() {
        try {
            ContextClassLoader.call(portlet.getClass().getClassLoader(), () -> {
                source.dispose(portlet);
                return portlet;
            });
        } catch (Throwable e) {
            LOG.warn("the portlet {} failed to close: {}", className(), BadJar.describe(e), e);
        }
    }

    private final class CountedLease implements LivePortlet.Lease {
        private final AtomicBoolean released = new AtomicBoolean();

        @Override
        public Portlet portlet() {
            return portlet;
        }

        @Override
        public PortletConfig config() {
            return config;
        }

        @Override
        public Optional<String> asset(String file) {
            return assets.flatMap(use -> use.url(file));
        }

        @Override
        public void release() {
            if (released.getAndSet(true)) {
                return;
            }
            int left = leases.decrementAndGet();
            if (left <= 1) {
                idle.complete(null);
            }
            if (left == 0) {
                closeInTheBackground();
            }
        }
    }
}
