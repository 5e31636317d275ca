/** Finding and fetching content for any dialect: the hole, its programs, and the site's routes. */
@NullMarked
package dev.gangway.gopher.serve;

import org.jspecify.annotations.NullMarked;
