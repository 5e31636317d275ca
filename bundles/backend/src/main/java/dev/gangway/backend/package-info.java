/** Back ends: applications that already run, reached over HTTP or FastCGI. */
@NullMarked
package dev.gangway.backend;

import org.jspecify.annotations.NullMarked;
