/** Reading and checking gangway.toml. */
@NullMarked
package dev.gangway.core.settings;

import org.jspecify.annotations.NullMarked;
