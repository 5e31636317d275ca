/** Child processes. */
@NullMarked
package dev.gangway.api.process;

import org.jspecify.annotations.NullMarked;
