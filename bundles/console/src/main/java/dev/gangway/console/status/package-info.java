/** What the daemon can tell an operator, and do for one, whichever way they ask. */
@NullMarked
package dev.gangway.console.status;

import org.jspecify.annotations.NullMarked;
