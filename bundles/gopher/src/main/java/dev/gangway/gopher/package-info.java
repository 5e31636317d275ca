/** The Gopher listeners: one content model, and three dialects over it. */
@NullMarked
package dev.gangway.gopher;

import org.jspecify.annotations.NullMarked;
