package dev.gangway.pgi.wire;

import java.util.AbstractList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The attributes of an include tag, in their order. The hash code is computed once, because every request for the page
 * uses it in a cache key.
 */
public final class Arguments extends AbstractList<Position.Argument> {
    private final List<Position.Argument> all;
    private final int hash;

    public Arguments(List<Position.Argument> all) {
        this.all = List.copyOf(all);
        this.hash = all.hashCode();
    }

    @Override
    public Position.Argument get(int index) {
        return all.get(index);
    }

    @Override
    public int size() {
        return all.size();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other || all.equals(other);
    }

    @Override
    public int hashCode() {
        return hash;
    }
}
