/** The files that may be reached: the root, users' folders, and the rules for symbolic links. All of it blocks. */
@NullMarked
package dev.gangway.gopher.files;

import org.jspecify.annotations.NullMarked;
