package dev.gangway.pgi.markup;

/**
 * A note that some part of a fragment does not reach the page as it was written, with the reason. The trace shows every
 * such note.
 *
 * @param harmful whether the page may be broken as a result, in which case the note is logged too
 */
public record Omission(String text, boolean harmful) {}
