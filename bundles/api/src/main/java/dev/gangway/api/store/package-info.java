/** What is kept between requests. */
@Export
@Version("0.2.0")
@NullMarked
package dev.gangway.api.store;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
