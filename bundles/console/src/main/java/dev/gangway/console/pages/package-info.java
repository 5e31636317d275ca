/** Gangway's pages in the Felix Web Console. */
@NullMarked
package dev.gangway.console.pages;

import org.jspecify.annotations.NullMarked;
