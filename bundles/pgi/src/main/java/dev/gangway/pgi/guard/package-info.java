/** Decides whether a visitor may reach a route or a porthole, by the keys {@code require} and {@code same-origin}. */
@NullMarked
package dev.gangway.pgi.guard;

import org.jspecify.annotations.NullMarked;
