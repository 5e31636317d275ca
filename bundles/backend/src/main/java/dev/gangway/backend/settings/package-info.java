/** The keys of gangway.toml that name and describe back ends. */
@NullMarked
package dev.gangway.backend.settings;

import org.jspecify.annotations.NullMarked;
