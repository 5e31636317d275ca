/** The daemon, its listening sockets and its control socket. */
@NullMarked
package dev.gangway.internal.site;

import org.jspecify.annotations.NullMarked;
