/** Portholes written in Java. A portlet needs no other package of Gangway's. */
@Export
@Version("1.2.0")
@NullMarked
package dev.gangway.api.portlet;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
