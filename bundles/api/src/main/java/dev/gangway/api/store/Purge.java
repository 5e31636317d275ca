package dev.gangway.api.store;

import dev.gangway.api.text.Key;

/** Which cached products to drop. */
public sealed interface Purge {
    /** Those whose sales line has this {@code x-tag}. */
    record Tag(Key tag) implements Purge {}

    /** Those of one porthole. */
    record Porthole(Key key) implements Purge {}

    /** Every one. */
    record All() implements Purge {}
}
