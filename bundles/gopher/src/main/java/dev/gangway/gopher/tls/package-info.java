/** TLS from PEM files. */
@NullMarked
package dev.gangway.gopher.tls;

import org.jspecify.annotations.NullMarked;
