/** Processes that hold the PGI conversation, and pools of them. */
@NullMarked
package dev.gangway.pgi.worker;

import org.jspecify.annotations.NullMarked;
