/** Event loops, and the bytes that flow through them. */
@Export
@Version("0.2.0")
@NullMarked
package dev.gangway.api.io;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
