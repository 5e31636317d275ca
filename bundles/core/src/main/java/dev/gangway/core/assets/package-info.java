/** The files of the portlets' {@code static/} folders: keeping their versions, sharing them between nodes, and serving them. */
@NullMarked
package dev.gangway.core.assets;

import org.jspecify.annotations.NullMarked;
