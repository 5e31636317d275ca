/** The admin listener: its socket, who may use it, metrics and health. */
@NullMarked
package dev.gangway.console.admin;

import org.jspecify.annotations.NullMarked;
