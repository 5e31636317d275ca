/** What the embedded store and the Redis store have in common. */
@Export
@Version("0.2.0")
@NullMarked
package dev.gangway.internal.store;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
