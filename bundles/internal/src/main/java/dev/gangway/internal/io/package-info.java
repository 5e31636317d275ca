/** Threads, TLS and the other plumbing of connections. */
@NullMarked
package dev.gangway.internal.io;

import org.jspecify.annotations.NullMarked;
