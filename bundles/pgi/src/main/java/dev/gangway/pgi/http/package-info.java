/** Requests for the URLs of this site's routes: the calls to their handlers, the replies to visitors, and purges over HTTP. */
@NullMarked
package dev.gangway.pgi.http;

import org.jspecify.annotations.NullMarked;
