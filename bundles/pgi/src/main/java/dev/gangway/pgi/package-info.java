/** The PGI engine's components. They only wire together what the packages below hold. */
@NullMarked
package dev.gangway.pgi;

import org.jspecify.annotations.NullMarked;
