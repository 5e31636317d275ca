/** The FastCGI responder. */
@NullMarked
package dev.gangway.bridge.fastcgi;

import org.jspecify.annotations.NullMarked;
