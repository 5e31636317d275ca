/** Confines a program with Landlock, seccomp and resource limits. */
@NullMarked
package dev.gangway.launcher.sandbox;

import org.jspecify.annotations.NullMarked;
