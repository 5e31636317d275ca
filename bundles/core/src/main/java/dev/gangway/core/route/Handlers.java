package dev.gangway.core.route;

import dev.gangway.api.web.CgiRunner;
import dev.gangway.api.web.PageEngine;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/**
 * The handlers that can be swapped. They need the router and the router needs them, so they are gathered here, by a
 * component that needs nothing and is there first.
 */
@Component(immediate = true, service = Handlers.class)
public final class Handlers {
    final Slot<CgiRunner> cgi = new Slot<>("dev.gangway.cgi");
    final Slot<PageEngine> pages = new Slot<>("dev.gangway.pgi");

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addCgiRunner(CgiRunner runner) {
        cgi.fill(runner);
    }

    void removeCgiRunner(CgiRunner runner) {
        cgi.vacate(runner);
    }

    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    void addPageEngine(PageEngine engine) {
        pages.fill(engine);
    }

    void removePageEngine(PageEngine engine) {
        pages.vacate(engine);
    }
}
