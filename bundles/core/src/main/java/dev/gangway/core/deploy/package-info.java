/** Hot deployment: the jars in a site's deploy folder, as bundles. */
@NullMarked
package dev.gangway.core.deploy;

import org.jspecify.annotations.NullMarked;
