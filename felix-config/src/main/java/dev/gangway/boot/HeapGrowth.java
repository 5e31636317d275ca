package dev.gangway.boot;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import org.slf4j.LoggerFactory;

/**
 * Enlarges the heap of a daemon that has become busy. The heap starts small so that a quiet daemon is small, and the serial
 * collector sizes the young generation by the old one alone, however often it has to collect. So this has one full
 * collection leave the old generation larger.
 */
final class HeapGrowth {
    private static final long WINDOW = Duration.ofMinutes(1).toNanos();

    /** So many collections within the window mean load. An idle daemon has a few. */
    private static final int BUSY = 20;

    /** Twice the MaxNewSize of {@code java.options}. */
    private static final long OLD_GENERATION = 48L << 20;

    /** Only a collection raises it. Asking Java for the count would load its management classes into every daemon. */
    private long free = Long.MAX_VALUE;

    private long windowStart = System.nanoTime();
    private int collections;

    /** Call it many times a second. It costs one full collection a minute at most, and only while the heap is small. */
    void poll() {
        if (System.nanoTime() - windowStart > WINDOW) {
            windowStart = System.nanoTime();
            collections = 0;
        }
        Runtime java = Runtime.getRuntime();
        long before = free;
        free = java.freeMemory();
        if (free > before
                && ++collections == BUSY
                && java.totalMemory() < Math.min(OLD_GENERATION, java.maxMemory() / 2)) {
            grow();
        }
    }

    private static void grow() {
        try {
            ManagementFactory.getMemoryPoolMXBeans().stream()
                    .filter(pool -> pool.getName().equals("Tenured Gen"))
                    .findAny()
                    .ifPresent(
                            old -> collectLeavingFree(100 - 100 * old.getUsage().getUsed() / OLD_GENERATION));
        } catch (RuntimeException | LinkageError e) {
            LoggerFactory.getLogger(HeapGrowth.class).debug("this Java cannot be asked to enlarge its heap", e);
        }
    }

    private static void collectLeavingFree(long percent) {
        HotSpotDiagnosticMXBean java = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
        String least = java.getVMOption("MinHeapFreeRatio").getValue();
        String most = java.getVMOption("MaxHeapFreeRatio").getValue();
        // Java refuses a least that is above the most, at any step.
        java.setVMOption("MaxHeapFreeRatio", "100");
        try {
            java.setVMOption("MinHeapFreeRatio", Long.toString(Math.min(percent, 90)));
            System.gc();
        } finally {
            java.setVMOption("MinHeapFreeRatio", least);
            java.setVMOption("MaxHeapFreeRatio", most);
        }
    }
}
