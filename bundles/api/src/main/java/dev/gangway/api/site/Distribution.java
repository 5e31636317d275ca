package dev.gangway.api.site;

import org.osgi.annotation.versioning.ProviderType;

/** The bundles that come with Gangway. */
@ProviderType
public interface Distribution {
    /** Whether a bundle or library with this symbolic name is part of Gangway, whether or not it is running. */
    boolean ships(String symbolicName);

    /**
     * Starts one of the lists in {@code felix.properties}, so that what is seldom used costs nothing until it is. Blocks.
     *
     * @throws IllegalStateException if one of its bundles does not start
     */
    void start(String list);
}
