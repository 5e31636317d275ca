/** What the FastCGI, HTTP and AJP listeners share. */
@NullMarked
package dev.gangway.bridge;

import org.jspecify.annotations.NullMarked;
