/** The one budget for all the memory that clients and programs can fill. */
@Export
@Version("0.2.0")
@NullMarked
package dev.gangway.internal.memory;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
