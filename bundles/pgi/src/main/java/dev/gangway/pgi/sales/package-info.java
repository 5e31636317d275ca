/**
 * Sales lines, which are the caching rules of portholes. They decide which cached product answers a request, and which
 * parts of the request the run that makes the product may see.
 */
@NullMarked
package dev.gangway.pgi.sales;

import org.jspecify.annotations.NullMarked;
