/** The texts that menus are made from: gophermaps, gph files, link files, printed menus and HTML. */
@NullMarked
package dev.gangway.gopher.maps;

import org.jspecify.annotations.NullMarked;
