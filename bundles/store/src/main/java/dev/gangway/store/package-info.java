/** The embedded store: sessions and global telegrams in one file under state/. */
@NullMarked
package dev.gangway.store;

import org.jspecify.annotations.NullMarked;
