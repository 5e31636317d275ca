/** What a proxy changes in a request and in a response. */
@NullMarked
package dev.gangway.backend.message;

import org.jspecify.annotations.NullMarked;
