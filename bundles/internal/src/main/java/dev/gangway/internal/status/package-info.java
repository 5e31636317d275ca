/** What the console shows of the cache, the portholes and the deployed jars. */
@Export
@Version("0.2.0")
@NullMarked
package dev.gangway.internal.status;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
