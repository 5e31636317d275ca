/** Tracks and ends process groups. They are recorded in a file, so that a daemon can end those that a killed one left. */
@NullMarked
package dev.gangway.launcher.ledger;

import org.jspecify.annotations.NullMarked;
