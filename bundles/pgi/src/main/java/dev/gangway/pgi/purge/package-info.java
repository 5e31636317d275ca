/** The purges that applications send over HTTP, in the forms that they use for Varnish and similar caches. */
@NullMarked
package dev.gangway.pgi.purge;

import org.jspecify.annotations.NullMarked;
