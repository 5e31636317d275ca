package dev.gangway.core.assets;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Disk;
import dev.gangway.api.io.Futures;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.store.SharedFiles;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Passes versions between the nodes of a cluster. While a jar is being rolled out, a page from one node names files that the others have never
 * had. So each node offers the versions that it uses, and fetches one that it is asked for and lacks. Without Redis this does nothing.
 */
final class ClusterAssets {
    private static final Logger LOG = LoggerFactory.getLogger(ClusterAssets.class);
    private static final int LARGEST_ARCHIVE = 16 << 20;
    private static final Duration OFFERED_FOR = Duration.ofDays(1);

    private final AssetFolder folder;
    private final Disk disk;
    private final Supplier<Optional<SharedFiles>> shared;
    private final Map<AssetVersion, CompletableFuture<Void>> fetches = new ConcurrentHashMap<>();
    private final Set<AssetVersion> tooLarge = ConcurrentHashMap.newKeySet();

    /** The versions that are in Redis as far as this node knows, or have no need to be. */
    private final Set<AssetVersion> offered = ConcurrentHashMap.newKeySet();

    ClusterAssets(AssetFolder folder, Disk disk, Supplier<Optional<SharedFiles>> shared) {
        this.folder = folder;
        this.disk = disk;
        this.shared = shared;
    }

    /** Offers those of the versions that have not been offered since {@link #forgetOffers}. It blocks for as long as the store's timeouts. */
    void offer(Set<AssetVersion> used) {
        tooLarge.retainAll(used);
        shared.get().ifPresent(files -> used.stream()
                .filter(version -> !offered.contains(version) && !tooLarge.contains(version))
                .forEach(version -> offer(files, version)));
    }

    /** Makes the next {@link #offer} renew each version, and send it again if Redis has lost it. */
    void forgetOffers() {
        offered.clear();
    }

    private void offer(SharedFiles files, AssetVersion version) {
        try {
            if (!files.renew(nameOf(version), OFFERED_FOR).join()) {
                send(files, version);
            }
            offered.add(version);
        } catch (CompletionException outage) {
            // The store logs its own outages, and the next offer tries again.
            LOG.debug("the assets {} have not been offered", version.name(), outage);
        }
    }

    /** A failure is not tried again before {@link #forgetOffers}, because a Redis that is full would be sent the archive every second. */
    private void send(SharedFiles files, AssetVersion version) {
        try {
            Optional<byte[]> archive = AssetFiles.in(folder.of(version)).zip(LARGEST_ARCHIVE);
            if (archive.isPresent()) {
                files.put(nameOf(version), archive.get(), OFFERED_FOR).join();
            } else if (tooLarge.add(version)) {
                LOG.warn(
                        "the assets of the portlet {} pack to over {} MiB, so a node that lacks its jar cannot serve them;"
                                + " move the large files to a files route",
                        version.portlet(),
                        LARGEST_ARCHIVE >> 20);
            }
        } catch (IOException | CompletionException e) {
            LOG.warn(
                    "the assets of the portlet {} have not reached the other nodes, and will be sent again in a minute: {}",
                    version.portlet(),
                    Failure.from(e, 503).getMessage());
        }
    }

    /** Brings a version into the folder if another node offers it. Requests for one version share one fetch. */
    CompletableFuture<Void> fetch(AssetVersion version) {
        Optional<SharedFiles> files = shared.get();
        if (files.isEmpty()) {
            return Futures.done();
        }
        CompletableFuture<Void> fetch = fetches.computeIfAbsent(version, same -> files.get()
                .get(nameOf(version))
                .thenCompose(archive -> archive.isEmpty() ? completedFuture(false) : unpack(version, archive.get()))
                .thenRun(() -> {}));
        return fetch.whenComplete((done, failure) -> fetches.remove(version, fetch));
    }

    private CompletableFuture<Boolean> unpack(AssetVersion version, byte[] archive) {
        return disk.call(() -> {
            try {
                folder.addZipped(version, archive);
                return true;
            } catch (IOException e) {
                throw new Failure(
                        503,
                        "the assets " + version.name() + " from Redis cannot be unpacked (" + e
                                + "); see that the disk under state/assets has room");
            }
        });
    }

    private static String nameOf(AssetVersion version) {
        return "assets/" + version.name();
    }
}
