/** The services by which the router, the CGI runner and the PGI engine call each other. */
@Export
@Version("0.2.0")
@NullMarked
package dev.gangway.internal.web;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
