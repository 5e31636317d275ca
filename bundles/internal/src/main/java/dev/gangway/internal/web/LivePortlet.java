package dev.gangway.internal.web;

import dev.gangway.api.portlet.Portlet;
import dev.gangway.api.portlet.PortletConfig;
import dev.gangway.api.text.Key;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * A service for each portlet that has started. It outlives a swap of the engine that runs it. While one is being replaced
 * there are two with its key, and the later counts.
 */
@ProviderType
public interface LivePortlet {
    /**
     * The property by which the test kit, whose {@link Portlet} service comes from no jar of its own, names the folder or the jar that has
     * the portlet's {@code static/} folder. Its value is a {@link java.nio.file.Path}.
     */
    String ASSET_SOURCE = "gangway.asset-source";

    Key key();

    /** What messages call it. */
    String name();

    List<String> sales();

    /**
     * Keeps an instance open for one run, and never blocks. A page that began before a swap may ask after it, and is then
     * given the successor, or nothing if there is none.
     */
    Optional<Lease> lease();

    /**
     * Gives a new run its {@link #lease}. That is at once, unless runs are held because a service that the portlet uses is
     * being replaced. It may complete on any thread.
     */
    CompletableFuture<Optional<Lease>> admit();

    /** The right to use an instance, which is not closed while it has a lease. */
    interface Lease {
        Portlet portlet();

        PortletConfig config();

        /** Returns the URL of a file of this instance's {@code static/} folder, or nothing if there is no such file. */
        Optional<String> asset(String file);

        /** Any thread may call it, more than once. */
        void release();
    }
}
