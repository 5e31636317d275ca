/** Decides which launch may have a process now, which must wait, and which is refused. */
@NullMarked
package dev.gangway.launcher.slots;

import org.jspecify.annotations.NullMarked;
