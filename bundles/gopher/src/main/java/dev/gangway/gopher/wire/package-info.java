/** A connection's life, and the lines and data blocks that the dialects share. */
@NullMarked
package dev.gangway.gopher.wire;

import org.jspecify.annotations.NullMarked;
