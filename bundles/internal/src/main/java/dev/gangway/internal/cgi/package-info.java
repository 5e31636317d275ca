/** The head of a CGI response, which programs and FastCGI back ends both send. */
@Export
@Version("0.2.0")
@NullMarked
package dev.gangway.internal.cgi;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
