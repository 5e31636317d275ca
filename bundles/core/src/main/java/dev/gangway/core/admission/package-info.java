/** Keeps an overloaded program or back end at the concurrency at which it does the most, and lets known visitors go first. */
@NullMarked
package dev.gangway.core.admission;

import org.jspecify.annotations.NullMarked;
