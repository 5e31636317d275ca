package dev.gangway.pgi.page;

import dev.gangway.internal.web.Admission;
import dev.gangway.pgi.cache.CacheStore;
import dev.gangway.pgi.http.UpstreamRoutes;
import dev.gangway.pgi.porthole.PortholeRegistry;
import dev.gangway.pgi.porthole.RunServices;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.session.Visitors;

/**
 * What the assembly of every page draws on.
 *
 * @param software the value of SERVER_SOFTWARE
 */
public record PageServices(
        PortholeRegistry portholes,
        UpstreamRoutes routes,
        CacheStore<Output> cache,
        RunServices runs,
        Visitors visitors,
        Admission admission,
        String software) {}
