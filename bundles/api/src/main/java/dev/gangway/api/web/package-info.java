/** Requests, responses, and the services that turn one into the other. */
@NullMarked
package dev.gangway.api.web;

import org.jspecify.annotations.NullMarked;
