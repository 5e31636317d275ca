/** The reading of saved files, and warnings that are logged once. */
@NullMarked
package dev.gangway.internal.text;

import org.jspecify.annotations.NullMarked;
