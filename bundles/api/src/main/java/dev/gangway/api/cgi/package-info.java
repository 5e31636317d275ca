/** The head of a CGI response, which programs and FastCGI back ends both send. */
@Export
@Version("0.1.0")
@NullMarked
package dev.gangway.api.cgi;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
