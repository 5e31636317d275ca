package dev.gangway.core.assets;

import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** What the router asks for a portlet's asset, once the guards have admitted the visitor. */
public interface AssetServer {
    /** Yields the response, on any thread, or nothing if the site has no such file. */
    CompletableFuture<Optional<Response>> serve(AssetUrl url, Request request);
}
