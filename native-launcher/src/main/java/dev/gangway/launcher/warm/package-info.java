/** Keeps Python and Perl interpreters that have loaded a program, and forks one for each request. */
@NullMarked
package dev.gangway.launcher.warm;

import org.jspecify.annotations.NullMarked;
