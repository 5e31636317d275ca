/** What the console shows of the cache, the portholes and the deployed jars. */
@NullMarked
package dev.gangway.internal.status;

import org.jspecify.annotations.NullMarked;
