/** The connections to one address, and the exchanges on them. */
@NullMarked
package dev.gangway.backend.pool;

import org.jspecify.annotations.NullMarked;
