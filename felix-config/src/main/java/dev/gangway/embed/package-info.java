/** Gangway inside another program's JVM, for the portlet test kit. */
@NullMarked
package dev.gangway.embed;

import org.jspecify.annotations.NullMarked;
