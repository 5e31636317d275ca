/** Starts a child process, and serves its stdin, stdout, stderr and exit through epoll. */
@NullMarked
package dev.gangway.launcher.pipes;

import org.jspecify.annotations.NullMarked;
