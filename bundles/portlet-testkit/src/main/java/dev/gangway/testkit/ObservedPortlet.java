package dev.gangway.testkit;

import dev.gangway.api.portlet.Portlet;
import dev.gangway.api.portlet.PortletConfig;
import dev.gangway.api.portlet.PortletRequest;
import dev.gangway.api.portlet.PortletResponse;
import java.io.IOException;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;

/** Keeps for the test what a portlet throws, which Gangway would only log. */
final class ObservedPortlet implements Portlet, Subject {
    private final List<Throwable> failures = new CopyOnWriteArrayList<>();
    private volatile boolean started;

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

    @Override
    public void open(EmbeddedSite site, Path folder) throws Exception {
        assetSourceOf(portlet).ifPresent(site::takeAssetsFrom);
        site.open(folder, this);
        if (!started) {
            throw new IllegalStateException(
                    "the portlet was refused; the log says why",
                    failures.stream().findFirst().orElse(null));
        }
    }

    /**
     * Finds the entry of the class path that has the portlet's {@code static/} folder. That is the entry of its class, unless the build tool
     * keeps resources in a folder of their own, as Gradle does.
     */
    private static Optional<Path> assetSourceOf(Portlet tested) throws IOException, URISyntaxException {
        CodeSource code = tested.getClass().getProtectionDomain().getCodeSource();
        if (code == null || code.getLocation() == null) {
            return Optional.empty();
        }
        Path classes = Path.of(code.getLocation().toURI());
        if (Files.isDirectory(classes) && !Files.isDirectory(classes.resolve("static"))) {
            for (URL other : Collections.list(tested.getClass().getClassLoader().getResources("static"))) {
                if (other.getProtocol().equals("file")) {
                    return Optional.ofNullable(Path.of(other.toURI()).getParent());
                }
            }
        }
        return Optional.of(classes);
    }

    @Override
    public List<Throwable> failures() {
        return List.copyOf(failures);
    }

    @Override
    public void close() throws Exception {
        if (portlet instanceof AutoCloseable closeable) {
            closeable.close();
        }
    }
}
