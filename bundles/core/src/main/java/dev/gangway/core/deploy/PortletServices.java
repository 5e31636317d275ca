package dev.gangway.core.deploy;

import dev.gangway.api.io.Disk;
import dev.gangway.api.text.Key;
import dev.gangway.core.assets.PortletAssets;
import dev.gangway.internal.store.SharedFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.osgi.framework.BundleContext;
import org.osgi.util.tracker.ServiceTracker;

/** What the daemon does for every portlet instance: it serves its assets and carries out its purges. */
public final class PortletServices implements AutoCloseable {
    private final ServiceTracker<SharedFiles, SharedFiles> sharedFiles;
    private final PortletAssets assets;
    private final PortletPurges purges;

    public PortletServices(BundleContext context, Path state, Disk disk) {
        sharedFiles = new ServiceTracker<>(context, SharedFiles.class, null);
        assets = new PortletAssets(state.resolve("assets"), disk, () -> Optional.ofNullable(sharedFiles.getService()));
        purges = new PortletPurges(context);
        sharedFiles.open();
        purges.open();
    }

    public PortletAssets assets() {
        return assets;
    }

    PortletPurges purges() {
        return purges;
    }

    /** Takes in the assets of a portlet, if it has any. It blocks. */
    Optional<PortletAssets.Use> takeAssets(Key portlet, PortletSource source) throws BadJar {
        Optional<Path> classes = source.assetSource();
        try {
            return classes.isEmpty() ? Optional.empty() : assets.take(portlet, classes.get());
        } catch (IOException | IllegalArgumentException e) {
            throw BadJar.forNow(
                    "its " + PortletAssets.FOLDER + "/ folder cannot be unpacked (" + e + ")",
                    "see that the disk under state/assets has room, and that the names in the jar are those of files");
        }
    }

    @Override
    public void close() {
        purges.close();
        sharedFiles.close();
    }
}
