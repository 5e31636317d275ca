package dev.gangway.internal.memory;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/** The bytes that objects take on HotSpot's heap, for what is held in such numbers that a rough estimate would waste the budget. */
public final class HeapSize {
    /** HotSpot sets this property if references are compressed. They are not in a heap of 32 GiB or more, nor under ZGC. */
    public static final int REFERENCE = System.getProperty("java.vm.compressedOopsMode") == null ? 8 : 4;

    private static final int OBJECT_HEADER = 12;
    private static final int ARRAY_HEADER = 16;
    private static final int SMALLEST_G1_REGION = 1 << 20;

    /** This is a class of its own so that Java's management classes are loaded only by a daemon that holds a large array. */
    private static final class G1 {
        /** The size of a region, or 0 under any other collector. */
        static final long REGION = region();

        private static long region() {
            try {
                HotSpotDiagnosticMXBean java = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
                return Boolean.parseBoolean(java.getVMOption("UseG1GC").getValue())
                        ? Long.parseLong(java.getVMOption("G1HeapRegionSize").getValue())
                        : 0;
            } catch (RuntimeException | LinkageError cannotTell) {
                return 0;
            }
        }
    }

    private HeapSize() {}

    /** Returns the size of an object with so many fields that are references, and so many bytes of other fields. */
    public static int ofObject(int references, int otherBytes) {
        return (OBJECT_HEADER + references * REFERENCE + otherBytes + 7) & -8;
    }

    /** Returns the size of an array of bytes. G1 gives whole regions to an array of over half a region, which can double its size. */
    public static int ofBytes(int length) {
        long size = (ARRAY_HEADER + (long) length + 7) & -8;
        if (size > SMALLEST_G1_REGION / 2 && G1.REGION > 0 && size > G1.REGION / 2) {
            size = (size + G1.REGION - 1) / G1.REGION * G1.REGION;
        }
        return (int) Math.min(size, Integer.MAX_VALUE);
    }

    public static int ofReferences(int length) {
        return ofBytes(length * REFERENCE);
    }

    /** Returns the size of a string of octets, with its array. An empty string is taken for the constant. */
    public static int ofString(String octets) {
        return octets.isEmpty() ? 0 : ofObject(1, 6) + ofBytes(octets.length());
    }

    /** Returns the size of a list that {@code List.copyOf} has made, without its elements. */
    public static int ofList(int length) {
        return length == 0 ? 0 : ofObject(2, 0) + (length > 2 ? ofReferences(length) : 0);
    }

    /** Returns the size of a {@code TreeMap} with its views, but without its keys and values. An empty map is taken for the constant. */
    public static int ofTreeMap(int entries) {
        return entries == 0 ? 0 : ofObject(7, 8) + 2 * ofObject(1, 0) + entries * ofObject(5, 1);
    }
}
