/**
 * Scanners for HTML that leave the bytes around what they find unchanged. They find includes, cut documents down to
 * fragments, and convert character sets.
 */
@NullMarked
package dev.gangway.pgi.markup;

import org.jspecify.annotations.NullMarked;
