/** Caching by HTTP's rules, for back ends and CGI routes. */
@NullMarked
package dev.gangway.pgi.http;

import org.jspecify.annotations.NullMarked;
