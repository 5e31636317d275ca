package dev.gangway.cgi;

import dev.gangway.api.web.Response;

/** What a request's path comes to: a program to run, or a response that needs none. */
sealed interface Resolution permits Invocation, Resolution.Ready {
    record Ready(Response response) implements Resolution {}
}
