package dev.gangway.core.files;

import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.io.Disk;
import dev.gangway.api.site.Route;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.FileServer;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.RouteHandler;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Serves a folder's files. Dot files, but for {@code .well-known}, and links that leave the folder are not there. */
@Component(immediate = true)
public final class StaticFiles implements RouteHandler, FileServer {
    private final Disk disk;
    private final Site site;
    private final Path state;

    @Activate
    public StaticFiles(@Reference Disk disk, @Reference Site site) throws IOException {
        this.disk = disk;
        this.site = site;
        this.state = site.state().toRealPath();
    }

    @Override
    public String kind() {
        return FilesRouteKind.KEY;
    }

    @Override
    public Target bind(Route route) {
        Tree tree = new Tree(route.description().folder().orElseThrow(), List.of(), (file, real) -> {});
        return new Target() {
            @Override
            public CompletableFuture<Response> handle(Request request) {
                return disk.call(() -> serve(request, tree, route.path().rest(request.path())));
            }

            @Override
            public boolean needsWholeBody() {
                return false;
            }
        };
    }

    @Override
    public Response serve(Request request, Tree tree, String rest) {
        if (!request.isGetOrHead()) {
            return FileResponses.wrongMethod();
        }
        try {
            return find(request, tree, rest);
        } catch (AccessDeniedException e) {
            throw new Failure(403, e.getFile() + ": not readable; let Gangway's user read it");
        } catch (FileSystemException e) {
            boolean exhausted = String.valueOf(e.getReason()).startsWith("Too many open files");
            throw new Failure(
                    exhausted ? 503 : 404, e.getFile() + ": " + requireNonNullElse(e.getReason(), "no such file"));
        } catch (IOException e) {
            throw new Failure(500, tree.folder() + Octets.text(rest) + ": it cannot be read (" + e + ")");
        }
    }

    private Response find(Request request, Tree tree, String rest) throws IOException {
        Path folder = tree.folder();
        if (rest.replace("/.well-known/", "/").contains("/.")) {
            throw new Failure(404, "dot files are not served");
        }
        Path file = Octets.path(Octets.of(folder) + rest);
        if (Files.isDirectory(file)) {
            if (!request.path().endsWith("/")) {
                return FileServer.redirectToFolder(request);
            }
            file = file.resolve("index.html");
        } else if (rest.endsWith("/")) {
            throw new Failure(404, file + ": no such folder");
        }
        Path real = file.toRealPath();
        if (!isWithin(real, tree)) {
            throw new Failure(
                    404, file + ": a link that leaves the route's folder; give its target a route of its own");
        }
        BasicFileAttributes facts = Files.readAttributes(real, BasicFileAttributes.class);
        if (!facts.isRegularFile()) {
            throw new Failure(404, file + ": not a regular file");
        }
        if (isSitesOwn(real)) {
            throw new Failure(404, file + ": the site's settings and state are never served");
        }
        tree.guard().check(file, real);
        return FileResponses.send(disk, request, real, facts, FileResponses.type(file));
    }

    private static boolean isWithin(Path real, Tree tree) throws IOException {
        for (Path linked : tree.linked()) {
            if (Files.exists(linked) && real.startsWith(linked.toRealPath())) {
                return true;
            }
        }
        return real.startsWith(tree.folder().toRealPath());
    }

    private boolean isSitesOwn(Path real) throws IOException {
        Path settings = site.home().resolve(Settings.FILE);
        return real.startsWith(state) || (Files.exists(settings) && Files.isSameFile(real, settings));
    }
}
