/** From a listener to a handler: routing, holding, spooling and the access log. */
@NullMarked
package dev.gangway.core.route;

import org.jspecify.annotations.NullMarked;
