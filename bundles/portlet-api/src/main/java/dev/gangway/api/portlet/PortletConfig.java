package dev.gangway.api.portlet;

import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/** What a {@link Portlet} is told when it starts. It never changes: other settings make another instance. */
@ProviderType
public interface PortletConfig {
    /** The {@code env} of {@code [porthole.KEY]} in {@code gangway.toml}, with the names as they are written there. */
    Map<String, String> env();

    /** One value of {@link #env}, in any spelling: {@code DB_URL} or {@code db-url}. */
    Optional<String> variable(String name);

    /** The site's folder, absolute. The daemon's working folder may be any other. */
    Path site();

    /**
     * Drops every cached product and response that has this tag, as the header {@code X-Purge} does. Any thread may call it, at any time
     * from {@link Portlet#start} on. This node's cache has been purged when it returns, and it does not wait for the other nodes.
     *
     * @throws IllegalArgumentException if the tag is empty, or holds a space or a comma
     */
    default void purge(String tag) {
        throw new UnsupportedOperationException("this configuration cannot purge");
    }
}
