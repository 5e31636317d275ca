/** The client's side of HTTP/1.1 and FastCGI, as bytes in and bytes out. Nothing here knows of sockets or the clock. */
@NullMarked
package dev.gangway.backend.codec;

import org.jspecify.annotations.NullMarked;
