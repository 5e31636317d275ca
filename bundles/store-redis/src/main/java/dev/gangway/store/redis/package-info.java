/** The store that several nodes share: sessions, global telegrams and purges in Redis. */
@NullMarked
package dev.gangway.store.redis;

import org.jspecify.annotations.NullMarked;
