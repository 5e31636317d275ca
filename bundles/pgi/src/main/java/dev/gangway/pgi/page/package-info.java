/** Assembling a page. */
@NullMarked
package dev.gangway.pgi.page;

import org.jspecify.annotations.NullMarked;
