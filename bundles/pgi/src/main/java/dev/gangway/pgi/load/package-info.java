/** Timeouts, load shedding and circuit breaking. Nothing here knows what a run does. */
@NullMarked
package dev.gangway.pgi.load;

import org.jspecify.annotations.NullMarked;
