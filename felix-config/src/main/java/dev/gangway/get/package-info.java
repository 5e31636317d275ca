/** The client behind {@code gangway get}. */
@NullMarked
package dev.gangway.get;

import org.jspecify.annotations.NullMarked;
