/** Event loops, listening sockets and connections. */
@NullMarked
package dev.gangway.core.net;

import org.jspecify.annotations.NullMarked;
