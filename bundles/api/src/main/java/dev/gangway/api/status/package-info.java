/** What the daemon can tell about itself. */
@Export
@Version("0.2.0")
@NullMarked
package dev.gangway.api.status;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
