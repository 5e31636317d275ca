/** What portholes and the assembler say to one another. */
@NullMarked
package dev.gangway.pgi.wire;

import org.jspecify.annotations.NullMarked;
