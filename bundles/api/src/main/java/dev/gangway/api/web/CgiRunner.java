package dev.gangway.api.web;

import dev.gangway.api.site.Route;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Runs CGI programs. Only the {@link Router} calls it, on the request's loop, with a body that has been measured. Its
 * futures fail with a {@link Failure}. A runner that has been replaced finishes what it has begun.
 */
@ProviderType
public interface CgiRunner {
    /** Finds the program that the request's path names under {@code route}, and runs it as a web server would. */
    CompletableFuture<Response> serve(Request request, Route.Cgi route);

    /** Runs the program that the front end names, if it names one that is Gangway's to run; empty if it does not. */
    Optional<Handler> named(Request request);

    /**
     * Runs one program with the request's variables as they are, for a caller that has chosen both. Nothing is made of a
     * Location but a 302. The program is ended when the request ends or the response's body is closed early. If it
     * declares a length and sends less, or does not end by exiting, the body fails.
     */
    CompletableFuture<Response> run(Script script, Request request);
}
