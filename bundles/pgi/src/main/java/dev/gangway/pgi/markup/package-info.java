/** Reading HTML without disturbing it: includes, the implicit pipe, character sets. */
@NullMarked
package dev.gangway.pgi.markup;

import org.jspecify.annotations.NullMarked;
