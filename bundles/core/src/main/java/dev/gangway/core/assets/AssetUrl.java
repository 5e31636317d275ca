package dev.gangway.core.assets;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The path {@code /_pgi/KEY/HASH/FILE}.
 *
 * @param file the file's name under {@code static/}, as {@link Octets}
 */
public record AssetUrl(AssetVersion version, String file) {
    private static final String PREFIX = "/_pgi/";

    /** No segment of the file's name starts with a dot, so the name cannot lead out of its folder. */
    private static final Pattern PATH = Pattern.compile(
            PREFIX + "([a-z0-9-]+)/([0-9a-f]{" + AssetVersion.HASH_LENGTH + "})((?:/[^./\\x00][^/\\x00]*+)++)");

    /** Reads a request's decoded path. */
    public static Optional<AssetUrl> parse(String path) {
        if (!path.startsWith(PREFIX)) {
            return Optional.empty();
        }
        Matcher parts = PATH.matcher(path);
        return parts.matches()
                ? Optional.of(new AssetUrl(
                        new AssetVersion(new Key(parts.group(1)), parts.group(2)),
                        parts.group(3).substring(1)))
                : Optional.empty();
    }

    /** Returns the path, escaped so that it can stand as it is in an attribute, a script's string or a style sheet. */
    String spelled() {
        return PREFIX + version.name() + "/"
                + Percent.encode(file).replace("%2F", "/").replace("%2E", ".");
    }
}
