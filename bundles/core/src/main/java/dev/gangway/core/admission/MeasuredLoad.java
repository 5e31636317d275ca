package dev.gangway.core.admission;

import com.sun.management.OperatingSystemMXBean;
import dev.gangway.api.io.Disk;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The load of the machine's processors, or in a container that of the container's quota. Asking gives the last measurement, and has
 * another made on the disk pool if that one is old, so nothing is measured while nobody asks.
 */
final class MeasuredLoad implements ProcessorLoad {
    private static final long APART = Duration.ofMillis(200).toNanos();

    private final Disk disk;
    private final AtomicLong lastMeasured = new AtomicLong(System.nanoTime() - APART);
    private volatile double share;

    MeasuredLoad(Disk disk) {
        this.disk = disk;
    }

    @Override
    public double share() {
        long now = System.nanoTime();
        long last = lastMeasured.get();
        if (now - last >= APART && lastMeasured.compareAndSet(last, now)) {
            // Where the load cannot be measured it counts as full, and the times of the requests decide alone.
            disk.call(MeasuredLoad::sinceLastCall)
                    .whenComplete((load, failure) -> share = failure == null && load >= 0 ? load : 1);
        }
        return share;
    }

    private static double sinceLastCall() {
        return ((OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean()).getCpuLoad();
    }
}
