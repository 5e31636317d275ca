package dev.gangway.console.admin;

import java.io.Closeable;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;

/** Services that go when the admin listener does, the last first. Left to Felix, they would last as long as the bundle. */
final class Registrations implements Closeable {
    private final BundleContext context;
    private final Deque<ServiceRegistration<?>> registrations = new ArrayDeque<>();
    private boolean closed;

    Registrations(BundleContext context) {
        this.context = context;
    }

    <T> void add(Class<T> type, T service) {
        add(type, service, Map.of());
    }

    synchronized <T> void add(Class<T> type, T service, Map<String, ?> properties) {
        if (!closed) {
            registrations.push(context.registerService(type, service, FrameworkUtil.asDictionary(properties)));
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        while (!registrations.isEmpty()) {
            registrations.pop().unregister();
        }
    }
}
