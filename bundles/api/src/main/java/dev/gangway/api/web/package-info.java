/** Requests, responses, and the services that turn one into the other. */
@Export
@Version("0.2.0")
@NullMarked
package dev.gangway.api.web;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
