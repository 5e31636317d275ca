/** The head of a CGI response, which programs and FastCGI back ends both send. */
@NullMarked
package dev.gangway.internal.cgi;

import org.jspecify.annotations.NullMarked;
