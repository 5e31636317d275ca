/** Static files. */
@NullMarked
package dev.gangway.core.files;

import org.jspecify.annotations.NullMarked;
