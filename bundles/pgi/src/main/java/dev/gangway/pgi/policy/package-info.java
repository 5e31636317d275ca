/** The cache's two sets of rules: a porthole's sales lines, and HTTP's rules for a shared cache. */
@NullMarked
package dev.gangway.pgi.policy;

import org.jspecify.annotations.NullMarked;
