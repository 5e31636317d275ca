/** HTTP and AJP, through Undertow. */
@NullMarked
package dev.gangway.bridge.undertow;

import org.jspecify.annotations.NullMarked;
