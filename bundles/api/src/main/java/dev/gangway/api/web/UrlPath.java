package dev.gangway.api.web;

import java.util.ArrayDeque;
import java.util.Deque;

/** The paths that requests are routed by. */
public final class UrlPath {
    private UrlPath() {}

    /**
     * Merges repeated slashes and resolves dot segments in a decoded path. A last slash stays.
     *
     * @throws Failure 400, if the path is not absolute, holds a NUL or climbs above the root
     */
    public static String normalise(String path) {
        if (!path.startsWith("/") || path.indexOf(0) >= 0) {
            throw new Failure(400, "the path does not start with a slash, or holds a NUL");
        }
        if (!path.contains("//") && !path.contains("/.")) {
            return path;
        }
        Deque<String> kept = new ArrayDeque<>();
        boolean folder = false;
        for (String segment : path.split("/", -1)) {
            folder = segment.isEmpty() || segment.equals(".") || segment.equals("..");
            if (!folder) {
                kept.addLast(segment);
            } else if (segment.equals("..") && kept.pollLast() == null) {
                throw new Failure(400, "the path climbs above the root");
            }
        }
        return "/" + String.join("/", kept) + (folder && !kept.isEmpty() ? "/" : "");
    }
}
