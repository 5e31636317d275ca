/** Portholes of every kind, and the catalogue of them. */
@NullMarked
package dev.gangway.pgi.porthole;

import org.jspecify.annotations.NullMarked;
