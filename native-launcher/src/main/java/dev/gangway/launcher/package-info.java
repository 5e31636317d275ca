/** Child processes and their pipes, through JNA. This is the only code that touches libc. */
@NullMarked
package dev.gangway.launcher;

import org.jspecify.annotations.NullMarked;
