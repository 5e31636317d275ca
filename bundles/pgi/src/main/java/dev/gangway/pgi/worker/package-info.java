/** The worker processes that speak the PGI protocol, and their pools. */
@NullMarked
package dev.gangway.pgi.worker;

import org.jspecify.annotations.NullMarked;
