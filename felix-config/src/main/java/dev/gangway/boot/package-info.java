/** Starting Felix, and the log. */
@NullMarked
package dev.gangway.boot;

import org.jspecify.annotations.NullMarked;
