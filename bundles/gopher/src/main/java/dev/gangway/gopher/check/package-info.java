/** What is wrong with a site's Gopher settings and its hole. */
@NullMarked
package dev.gangway.gopher.check;

import org.jspecify.annotations.NullMarked;
