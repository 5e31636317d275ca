/** Running Java portlets as portholes. */
@NullMarked
package dev.gangway.pgi.portlet;

import org.jspecify.annotations.NullMarked;
