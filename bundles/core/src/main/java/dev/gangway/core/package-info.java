/** The part of the daemon that stays: start, stop and the site. */
@NullMarked
package dev.gangway.core;

import org.jspecify.annotations.NullMarked;
