/** The site: its settings, its sockets, and what can be wrong with it. */
@NullMarked
package dev.gangway.api.site;

import org.jspecify.annotations.NullMarked;
