package dev.gangway.api.memory;

/** The budget has refused a charge. Visitors are answered 503. */
public final class MemoryShortage extends RuntimeException {
    private static final long serialVersionUID = 1;

    public MemoryShortage() {
        super("the memory budget has no room for it; give Java more with -Xmx", null, false, false);
    }
}
