/** Requests for the URLs of this site's routes: the calls to their handlers, and the replies to visitors. */
@NullMarked
package dev.gangway.pgi.http;

import org.jspecify.annotations.NullMarked;
