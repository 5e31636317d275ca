/** New Gopher: sized replies, pipelining, ranges, uploads and interactive items. */
@NullMarked
package dev.gangway.gopher.newgopher;

import org.jspecify.annotations.NullMarked;
