/** Portholes written in Java. This is the public API; the other packages are for Gangway's own bundles. */
@Export
@Version("1.1.0")
@NullMarked
package dev.gangway.api.portlet;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
