/** The accounts to which the memory that clients and programs can fill is charged. */
@NullMarked
package dev.gangway.api.memory;

import org.jspecify.annotations.NullMarked;
