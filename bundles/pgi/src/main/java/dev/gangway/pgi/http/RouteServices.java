package dev.gangway.pgi.http;

import dev.gangway.api.web.Router;
import dev.gangway.pgi.cache.ProductCache;
import dev.gangway.pgi.cache.UncacheableKeys;
import dev.gangway.pgi.porthole.RunServices;
import dev.gangway.pgi.run.IncludeAncestry;

/** What all requests that go through the cache to a route draw on. */
public record RouteServices(
        Router router,
        RouteStates states,
        ProductCache cache,
        UncacheableKeys uncacheable,
        IncludeAncestry ancestry,
        RunServices runs) {}
