/**
 * The kinds of porthole (templates, programs, portlets and those of other bundles), and the registry that finds them
 * and keeps them up to date.
 */
@NullMarked
package dev.gangway.pgi.porthole;

import org.jspecify.annotations.NullMarked;
