/** FastCGI's records, as the listener and the client of back ends both read and write them. */
@Export
@Version("0.2.0")
@NullMarked
package dev.gangway.internal.fastcgi;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
