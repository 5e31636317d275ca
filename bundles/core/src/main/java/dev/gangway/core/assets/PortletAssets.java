package dev.gangway.core.assets;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Disk;
import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.core.files.FileResponses;
import dev.gangway.internal.store.SharedFiles;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.Deque;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The assets of all portlets. A request is answered from the version that its URL names, which is on this node's disk or else is fetched
 * from another node. If neither has it, the file of that name in the version now in use stands in, and is not to be cached.
 */
public final class PortletAssets implements AssetServer {
    /** The folder of a jar that is served. */
    public static final String FOLDER = "static";

    private static final Logger LOG = LoggerFactory.getLogger(PortletAssets.class);
    private static final Duration TIDY_INTERVAL = Duration.ofMinutes(1);
    private static final String IMMUTABLE = "public, max-age=31536000, immutable";

    private final AssetFolder folder;
    private final ClusterAssets cluster;
    private final Disk disk;

    /** The newest comes first. */
    private final Deque<Use> uses = new ConcurrentLinkedDeque<>();

    private volatile long nextTidy = System.nanoTime();

    /** {@code shared} gives the store through which the nodes of a cluster pass files, once there is one. */
    public PortletAssets(Path folder, Disk disk, Supplier<Optional<SharedFiles>> shared) {
        this.folder = new AssetFolder(folder);
        this.cluster = new ClusterAssets(this.folder, disk, shared);
        this.disk = disk;
    }

    /** One portlet instance's hold on a version. The version's time runs out only after the last hold has been closed. */
    public final class Use implements Subscription {
        private final AssetVersion version;
        private final Set<String> files;

        /**
         * Whether the portlet has asked for a URL. A jar may have a {@code static/} folder that was never meant to be served, so until then
         * its files cannot be had without the hash.
         */
        private volatile boolean published;

        private Use(AssetVersion version, Set<String> files) {
            this.version = version;
            this.files = Set.copyOf(files);
        }

        /** Returns the URL of a file, or nothing if the version has none of that name. */
        public Optional<String> url(String file) {
            if (!files.contains(file)) {
                return Optional.empty();
            }
            published = true;
            return Optional.of(new AssetUrl(version, Octets.of(file)).spelled());
        }

        @Override
        public void close() {
            uses.remove(this);
        }
    }

    /**
     * Takes in the assets of a portlet that is about to serve, and offers them to the other nodes. It blocks.
     *
     * @param classes the portlet's jar, or the folder of its classes
     * @return nothing, if the portlet has no assets
     */
    public Optional<Use> take(Key portlet, Path classes) throws IOException {
        Optional<Use> use;
        if (Files.isDirectory(classes)) {
            use = keep(portlet, AssetFiles.in(classes.resolve(FOLDER)));
        } else {
            try (FileSystem jar = FileSystems.newFileSystem(classes)) {
                use = keep(portlet, AssetFiles.in(jar.getPath("/" + FOLDER)));
            }
        }
        offer();
        return use;
    }

    private synchronized Optional<Use> keep(Key portlet, AssetFiles files) throws IOException {
        if (files.files().isEmpty()) {
            return Optional.empty();
        }
        Use use = new Use(folder.add(portlet, files), files.files().keySet());
        uses.addFirst(use);
        return Optional.of(use);
    }

    /** Offers the other nodes the versions in use that they have not been offered. It blocks. */
    public void offer() {
        cluster.offer(used());
    }

    /** Keeps the disk and the other nodes up to date. Call it every second or so. It blocks. */
    public void maintain() {
        if (System.nanoTime() - nextTidy >= 0) {
            nextTidy = System.nanoTime() + TIDY_INTERVAL.toNanos();
            cluster.forgetOffers();
            tidy();
        }
        offer();
    }

    private synchronized void tidy() {
        try {
            for (AssetVersion version : used()) {
                folder.markUsed(version);
            }
            folder.sweep(used());
        } catch (IOException e) {
            LOG.warn(
                    "state/assets cannot be tidied ({}); let Gangway's user write there, and restart if it was deleted",
                    e.toString());
        }
    }

    private Set<AssetVersion> used() {
        return uses.stream().map(use -> use.version).collect(Collectors.toSet());
    }

    @Override
    public CompletableFuture<Optional<Response>> serve(AssetUrl url, Request request) {
        return disk.call(() -> send(url, request, IMMUTABLE))
                .thenCompose(sent -> sent.isPresent() ? completedFuture(sent) : fetchAndSend(url, request));
    }

    /** If Redis cannot be asked and nothing can stand in, the answer is 503, since a 404 might be untrue and be kept. */
    private CompletableFuture<Optional<Response>> fetchAndSend(AssetUrl url, Request request) {
        return disk.call(() -> folder.has(url.version()))
                .thenCompose(here -> here ? Futures.done() : cluster.fetch(url.version()))
                .handle((done, failure) -> Optional.ofNullable(failure))
                .thenCompose(failure -> disk.call(() -> sendBest(url, request))
                        .thenCompose(sent -> sent.isEmpty() && failure.isPresent()
                                ? failedFuture(failure.get())
                                : completedFuture(sent)));
    }

    private Optional<Response> sendBest(AssetUrl url, Request request) {
        if (folder.has(url.version())) {
            return send(url, request, IMMUTABLE);
        }
        return uses.stream()
                .filter(use -> use.published
                        && use.version.portlet().equals(url.version().portlet()))
                .findFirst()
                .flatMap(use -> send(new AssetUrl(use.version, url.file()), request, "no-store"));
    }

    private Optional<Response> send(AssetUrl url, Request request, String cacheControl) {
        Path file = Octets.path(Octets.of(folder.of(url.version())) + "/" + url.file());
        if (!Files.isRegularFile(file)) {
            return Optional.empty();
        } else if (!request.isGetOrHead()) {
            return Optional.of(FileResponses.wrongMethod());
        }
        try {
            Response response = FileResponses.send(
                    disk,
                    request,
                    file,
                    Files.readAttributes(file, BasicFileAttributes.class),
                    FileResponses.type(file));
            return Optional.of(
                    response.status() >= 400
                            ? response
                            : response.withHeaders(response.headers()
                                    .with("Cache-Control", cacheControl)
                                    .with("X-Content-Type-Options", "nosniff")));
        } catch (IOException e) {
            throw new Failure(503, file + ": it cannot be read (" + e + ")");
        }
    }
}
