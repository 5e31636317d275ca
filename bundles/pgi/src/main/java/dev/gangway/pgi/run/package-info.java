/** One run of a porthole: what it is given, and what it makes. */
@NullMarked
package dev.gangway.pgi.run;

import org.jspecify.annotations.NullMarked;
