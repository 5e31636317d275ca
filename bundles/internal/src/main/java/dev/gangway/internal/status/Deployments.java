package dev.gangway.internal.status;

import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/** What is in the site's {@code deploy} folder. */
@ProviderType
public interface Deployments {
    /** Every jar, in the order of their names. It never waits for a deployment that is under way. */
    List<Deployment> all();
}
