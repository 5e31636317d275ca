/** Threads, TLS and the other plumbing of connections. */
@Export
@Version("0.2.0")
@NullMarked
package dev.gangway.internal.io;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
