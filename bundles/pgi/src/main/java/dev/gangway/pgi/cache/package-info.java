/** The fragment cache. */
@NullMarked
package dev.gangway.pgi.cache;

import org.jspecify.annotations.NullMarked;
