/** The site: its settings, its sockets, and what can be wrong with it. */
@Export
@Version("0.2.0")
@NullMarked
package dev.gangway.api.site;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
