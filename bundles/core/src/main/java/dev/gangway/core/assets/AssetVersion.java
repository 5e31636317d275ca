package dev.gangway.core.assets;

import dev.gangway.api.text.Key;

/**
 * One content of one portlet's {@code static/} folder. The hash is of the whole folder, so its files share the start of their URLs and can
 * refer to each other by relative ones.
 */
public record AssetVersion(Key portlet, String hash) {
    /** The number of hexadecimal digits in a hash. They are too many to guess. */
    static final int HASH_LENGTH = 24;

    /** Returns {@code KEY/HASH}, which names the version in a URL, on the disk and in Redis. */
    String name() {
        return portlet + "/" + hash;
    }
}
