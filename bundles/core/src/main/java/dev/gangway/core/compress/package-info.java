/** Sends the responses of routes that have {@code compress} in gzip, and deflates cached text only once. */
@NullMarked
package dev.gangway.core.compress;

import org.jspecify.annotations.NullMarked;
