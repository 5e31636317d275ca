/** The control socket, and the Gogo commands behind it. */
@NullMarked
package dev.gangway.console.shell;

import org.jspecify.annotations.NullMarked;
