/**
 * Answers the system calls of confined programs that neither Landlock nor a seccomp filter can judge alone.
 *
 * <p>A program can change its memory, its descriptors and its links while its call is held. So a call is left to the kernel only
 * if Landlock will judge it there, or if it was judged by its registers alone. Any other is made by the daemon, on the very file
 * that the daemon has judged.
 */
@NullMarked
package dev.gangway.launcher.broker;

import org.jspecify.annotations.NullMarked;
