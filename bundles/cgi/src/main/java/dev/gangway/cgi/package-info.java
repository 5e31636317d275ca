/** The CGI runner: CGI/1.1, as RFC 3875 defines it. */
@NullMarked
package dev.gangway.cgi;

import org.jspecify.annotations.NullMarked;
