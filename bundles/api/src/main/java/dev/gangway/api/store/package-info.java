/** What is kept between requests. */
@NullMarked
package dev.gangway.api.store;

import org.jspecify.annotations.NullMarked;
