package dev.gangway.internal.web;

import java.util.regex.Pattern;

/** A path as other servers may read it. Servlet containers drop what follows a semicolon in each segment, and IIS takes a backslash for a slash. */
public final class LenientPath {
    private static final Pattern PARAMETERS = Pattern.compile(";[^/]*");

    private LenientPath() {}

    /** That reading of a decoded path. Its dot segments and repeated slashes are left for the caller. */
    public static String of(String path) {
        String slashed = path.replace('\\', '/');
        return slashed.indexOf(';') < 0 ? slashed : PARAMETERS.matcher(slashed).replaceAll("");
    }
}
