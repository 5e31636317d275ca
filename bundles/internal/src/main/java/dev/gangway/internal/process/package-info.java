/** The daemon's own process, and how the files of programs are found and run. */
@Export
@Version("0.2.0")
@NullMarked
package dev.gangway.internal.process;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
