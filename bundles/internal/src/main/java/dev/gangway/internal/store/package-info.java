/** What the embedded store and the Redis store have in common. */
@NullMarked
package dev.gangway.internal.store;

import org.jspecify.annotations.NullMarked;
