package dev.gangway.api.web;

import dev.gangway.api.site.Route;
import dev.gangway.api.status.CacheStatus;
import dev.gangway.api.status.PortholeStatus;
import dev.gangway.api.status.Trace;
import dev.gangway.api.store.Store;
import dev.gangway.api.text.Key;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/** Assembles pages from portholes. An engine that has been replaced finishes what it has begun. */
@ProviderType
public interface PageEngine {
    /** Assembles a page. Only the {@link Router} calls it, on the request's loop, with a measured body. */
    CompletableFuture<Response> serve(Request request, Route.Page route);

    /** The same, with a record of what each porthole did. A page that fails yields its error response and its trace. */
    CompletableFuture<Trace.Page> trace(Request request, Route.Page route);

    /** Every porthole, in the order of their keys. */
    List<PortholeStatus> portholes();

    /** Retires a porthole's workers, so that the next request starts new ones. False if there is no such porthole. */
    boolean restart(Key porthole);

    /** The fragment cache, with {@code products} of its products at most. {@link Store#purge} empties it. */
    CacheStatus cache(int products);
}
