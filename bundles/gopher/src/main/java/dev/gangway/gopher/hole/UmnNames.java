package dev.gangway.gopher.hole;

import java.util.Set;
import java.util.regex.Pattern;

/** What the UMN server and pygopherd make of the names in a folder. */
final class UmnNames {
    private static final Pattern UNLISTED = Pattern.compile(
            "(?s)lost\\+found|lib|bin|etc|dev|veronica\\.ctl|robots\\.txt|nohup\\.out|.*(~|\\.(abstract|keywords|ask|3d))");
    private static final Pattern NO_LINK_FILE =
            Pattern.compile("(?s)\\.(cache.*|forward|message|hushlogin|kermrc|notar|where)");
    private static final Set<String> COMPRESSED = Set.of("gz", "tgz", "bz2", "xz", "zst");

    private UmnNames() {}

    /** Whether it is left out of listings. It can still be fetched. */
    static boolean isUnlisted(String name) {
        return UNLISTED.matcher(name).matches();
    }

    static boolean isLinkFile(String name) {
        return name.startsWith(".")
                && !isUnlisted(name)
                && !NO_LINK_FILE.matcher(name).matches();
    }

    /** A document's title: its name, without an extension that only repeats its type. */
    static String title(String name) {
        FileName parts = FileName.of(name);
        String suffix = "." + parts.extension();
        return parts.mediaType().isPresent() && name.endsWith(suffix) && !COMPRESSED.contains(parts.extension())
                ? name.substring(0, name.length() - suffix.length())
                : name;
    }
}
