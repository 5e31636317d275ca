/** The daemon, its listening sockets and its control socket. */
@Export
@Version("0.2.0")
@NullMarked
package dev.gangway.internal.site;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
