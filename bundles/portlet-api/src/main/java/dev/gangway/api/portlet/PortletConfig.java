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
}
