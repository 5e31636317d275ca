/** The small encodings that every bundle meets. */
@NullMarked
package dev.gangway.api.text;

import org.jspecify.annotations.NullMarked;
