package dev.gangway.pgi.markup;

/**
 * Something of a fragment's that does not reach the page as it was written, and why. The trace shows every one.
 *
 * @param harmful whether the page may well be broken by it, so that the log must say so too
 */
public record Omission(String text, boolean harmful) {}
