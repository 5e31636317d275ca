package dev.gangway.internal.web;

import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Router;
import dev.gangway.api.web.Script;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Runs CGI programs. Only the {@link Router} calls it, on the request's loop, with a body that has been measured. Its
 * futures fail with a {@link Failure}. A runner that has been replaced finishes what it has begun.
 */
@ProviderType
public interface CgiRunner {

    /**
     * Runs the program that a front end names. {@code name} is {@link Octets}, and may run on past the program into its
     * PATH_INFO. As it is spelled it lies under {@code cgi.roots}; the runner sees to it that the file does too.
     */
    CompletableFuture<Response> serveNamed(Request request, String name);

    /**
     * Runs one program with the request's variables as they are, for a caller that has chosen both. Nothing is made of a
     * Location but a 302. The program is ended when the request ends or the response's body is closed early. If it
     * declares a length and sends less, or does not end by exiting, the body fails.
     */
    CompletableFuture<Response> run(Script script, Request request);
}
