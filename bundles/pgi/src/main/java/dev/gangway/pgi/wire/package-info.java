/** The formats in which portholes and back ends talk to the engine: PGI's header blocks, and HTTP's caching headers. */
@NullMarked
package dev.gangway.pgi.wire;

import org.jspecify.annotations.NullMarked;
