/** The reading of saved files, and warnings that are logged once. */
@Export
@Version("0.2.0")
@NullMarked
package dev.gangway.internal.text;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
