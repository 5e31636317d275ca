package dev.gangway.launcher.broker;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** What one sandbox's Landlock rules allow, by the real paths that they were made for. It is filled before it is shared. */
public final class Grants {
    private final Map<Path, Access> rules = new HashMap<>();

    /** Each counts as including those before it. */
    public enum Access {
        LIST,
        READ,
        /** To write to what is there, such as /dev/null, but not to remove it or change its mode. */
        OVERWRITE,
        CHANGE
    }

    public void add(Path real, Access access) {
        rules.merge(real, access, (one, other) -> one.compareTo(other) > 0 ? one : other);
    }

    /** The same, less the rules for these real paths. */
    Grants without(Path... reals) {
        Grants fewer = new Grants();
        fewer.rules.putAll(rules);
        Stream.of(reals).forEach(fewer.rules::remove);
        return fewer;
    }

    public boolean allow(Path real, Access needed) {
        for (Path path = real; path != null; path = path.getParent()) {
            Access given = rules.get(path);
            if (given != null && given.compareTo(needed) >= 0) {
                return true;
            }
        }
        return false;
    }
}
