/** The keys of {@code gangway.toml} that this bundle owns: {@code [porthole.KEY]}, and those of {@code page} routes. */
@NullMarked
package dev.gangway.pgi.settings;

import org.jspecify.annotations.NullMarked;
