/** The keys of {@code gangway.toml} that this bundle owns: {@code [gopher]} and {@code [tls]}. */
@NullMarked
package dev.gangway.gopher.settings;

import org.jspecify.annotations.NullMarked;
