/** Gopher (RFC 1436) and Gopher+, which share a listener. */
@NullMarked
package dev.gangway.gopher.classic;

import org.jspecify.annotations.NullMarked;
