package dev.gangway.gopher.serve;

import dev.gangway.api.io.Disk;
import dev.gangway.api.site.Site;
import dev.gangway.api.web.Router;
import dev.gangway.gopher.hole.Hole;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;

/** What the rest of Gangway provides. */
public record SiteServices(Site site, Router router, Disk disk) {
    /** Work on the hole. */
    interface Work<T> {
        T on(Hole hole) throws IOException;
    }

    /** Does work that blocks, and comes back to the request's loop. */
    <T> CompletableFuture<T> offLoop(GopherRequest request, Callable<T> work) {
        return request.loop().resume(disk.call(work));
    }

    <T> CompletableFuture<T> inHole(GopherRequest request, Work<T> work) {
        return offLoop(request, () -> work.on(Hole.open(site, request.settings(), request.id())));
    }
}
