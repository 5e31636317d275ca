/** The files under the root, and what each selector makes of them. All of it blocks. */
@NullMarked
package dev.gangway.gopher.hole;

import org.jspecify.annotations.NullMarked;
