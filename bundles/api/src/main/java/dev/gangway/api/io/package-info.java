/** Event loops, and the bytes that flow through them. */
@NullMarked
package dev.gangway.api.io;

import org.jspecify.annotations.NullMarked;
