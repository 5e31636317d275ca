package dev.gangway.testkit;

import dev.gangway.api.portlet.Portlet;
import dev.gangway.api.portlet.PortletConfig;
import dev.gangway.api.portlet.PortletRequest;
import dev.gangway.api.portlet.PortletResponse;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Keeps for the test what a portlet throws, which Gangway would only log. */
final class ObservedPortlet implements Portlet {
    final List<Throwable> failures = new CopyOnWriteArrayList<>();
    volatile boolean started;

    private final Portlet portlet;

    ObservedPortlet(Portlet portlet) {
        this.portlet = portlet;
    }

    @Override
    public String key() {
        return portlet.key();
    }

    @Override
    public List<String> sales() {
        return portlet.sales();
    }

    @Override
    public void start(PortletConfig config) throws Exception {
        try {
            portlet.start(config);
            started = true;
        } catch (Throwable thrown) {
            failures.add(thrown);
            throw thrown;
        }
    }

    @Override
    public void render(PortletRequest request, PortletResponse response) throws Exception {
        try {
            portlet.render(request, response);
        } catch (Throwable thrown) {
            failures.add(thrown);
            throw thrown;
        }
    }

    void close() throws Exception {
        if (portlet instanceof AutoCloseable closeable) {
            closeable.close();
        }
    }
}
