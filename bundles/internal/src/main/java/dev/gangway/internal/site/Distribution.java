package dev.gangway.internal.site;

import org.osgi.annotation.versioning.ProviderType;

/** The bundles that come with Gangway. */
@ProviderType
public interface Distribution {
    /** Whether this names a bundle or library that comes with Gangway. It need not be running. */
    boolean isShipped(String symbolicName);

    /** Whether this names a bundle or library of Gangway's that only a restart can replace. It need not be running. */
    boolean isFixed(String symbolicName);

    /**
     * Starts one of the lists in {@code felix.properties}, so that what is seldom used costs nothing until it is. Blocks.
     *
     * @throws RuntimeException if one of its bundles does not start
     */
    void start(String list);
}
