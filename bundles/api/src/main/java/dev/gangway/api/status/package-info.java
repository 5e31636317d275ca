/** What the daemon can tell about itself. */
@NullMarked
package dev.gangway.api.status;

import org.jspecify.annotations.NullMarked;
