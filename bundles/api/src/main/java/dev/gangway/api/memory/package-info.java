/** The accounts to which the memory that clients and programs can fill is charged. */
@Export
@Version("0.2.0")
@NullMarked
package dev.gangway.api.memory;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
