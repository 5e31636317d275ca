/** The calls into libc and the kernel that the other packages share, and the services that are only such calls. */
@NullMarked
package dev.gangway.launcher.linux;

import org.jspecify.annotations.NullMarked;
