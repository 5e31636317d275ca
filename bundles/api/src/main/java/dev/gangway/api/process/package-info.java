/** Child processes. */
@Export
@Version("0.2.0")
@NullMarked
package dev.gangway.api.process;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
