package dev.gangway.pgi.cache;

import dev.gangway.api.text.Key;

/** One version of a porthole and its pipes. The products of two versions are never mistaken for one another. */
public record PortholeVersion(Key porthole, long serial) {}
