package dev.gangway.internal.memory;

/** The bytes that objects take on HotSpot's heap, for what is held in such numbers that a rough estimate would waste the budget. */
public final class HeapSize {
    /** HotSpot sets this property if references are compressed. They are not in a heap of 32 GiB or more, nor under ZGC. */
    public static final int REFERENCE = System.getProperty("java.vm.compressedOopsMode") == null ? 8 : 4;

    private static final int OBJECT_HEADER = 12;
    private static final int ARRAY_HEADER = 16;

    private HeapSize() {}

    /** Returns the size of an object with so many fields that are references, and so many bytes of other fields. */
    public static int ofObject(int references, int otherBytes) {
        return aligned(OBJECT_HEADER + references * REFERENCE + otherBytes);
    }

    public static int ofBytes(int length) {
        return aligned(ARRAY_HEADER + length);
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

    private static int aligned(int bytes) {
        return (bytes + 7) & -8;
    }
}
