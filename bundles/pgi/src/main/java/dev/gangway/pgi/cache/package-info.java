/**
 * The one cache. {@link dev.gangway.pgi.cache.CacheLookup} takes each request through its phases, and a
 * {@link dev.gangway.pgi.cache.CachePolicy} supplies the rules. Nothing here knows what the values are or how they are fetched.
 */
@NullMarked
package dev.gangway.pgi.cache;

import org.jspecify.annotations.NullMarked;
