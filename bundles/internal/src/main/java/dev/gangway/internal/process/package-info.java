/** The daemon's own process, and how the files of programs are found and run. */
@NullMarked
package dev.gangway.internal.process;

import org.jspecify.annotations.NullMarked;
