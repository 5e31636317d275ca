/** What each selector makes of the files: documents, listings, menus and programs. All of it blocks. */
@NullMarked
package dev.gangway.gopher.hole;

import org.jspecify.annotations.NullMarked;
