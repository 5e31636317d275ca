/** The command line: a class for each command. */
@NullMarked
package dev.gangway.cli;

import org.jspecify.annotations.NullMarked;
