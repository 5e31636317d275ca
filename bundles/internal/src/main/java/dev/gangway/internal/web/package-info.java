/** The services by which the router, the CGI runner and the PGI engine call each other. */
@NullMarked
package dev.gangway.internal.web;

import org.jspecify.annotations.NullMarked;
