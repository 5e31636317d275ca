/** Character sets: telling UTF-8 from older encodings, and converting text as it streams. */
@NullMarked
package dev.gangway.gopher.text;

import org.jspecify.annotations.NullMarked;
