package dev.gangway.api.web;

/** Comparing entity tags (RFC 9110, 13.1.2). */
public final class EntityTags {
    private EntityTags() {}

    /** Whether an If-None-Match header names {@code tag}. Weak forms count: a front end that compresses makes them. */
    public static boolean matches(String header, String tag) {
        return header.contains(tag) || header.strip().equals("*");
    }
}
