/** FastCGI's records, as the listener and the client of back ends both read and write them. */
@NullMarked
package dev.gangway.internal.fastcgi;

import org.jspecify.annotations.NullMarked;
