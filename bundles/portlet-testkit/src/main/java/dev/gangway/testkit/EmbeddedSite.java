package dev.gangway.testkit;

import dev.gangway.api.portlet.Portlet;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;

/** What the kit asks of Gangway's installation, which implements it. Tests use {@link TestSite} instead. */
public interface EmbeddedSite extends Closeable {
    /** Loads the site in {@code folder}, and starts {@code portlet} in it. */
    void open(Path folder, Portlet portlet) throws Exception;

    Page send(String method, String url, Map<String, String> headers, byte[] body) throws IOException;
}
