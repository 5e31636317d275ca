/** The one budget for all the memory that clients and programs can fill. */
@NullMarked
package dev.gangway.internal.memory;

import org.jspecify.annotations.NullMarked;
