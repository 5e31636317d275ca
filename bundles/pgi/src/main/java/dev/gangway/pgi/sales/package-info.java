/** Sales lines, and the choice among them: which product a request wants, and what its run may know. */
@NullMarked
package dev.gangway.pgi.sales;

import org.jspecify.annotations.NullMarked;
