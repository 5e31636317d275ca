package dev.gangway.internal.web;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.web.Request;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Decides when a request may start work that costs a program or a back end something. While a source is overloaded, it lets through as
 * many requests at once as that source can do well, and queues or refuses the rest.
 */
@ProviderType
public interface Admission {

    /**
     * Something that does work for requests.
     *
     * @param name what the log calls it, such as {@code route /git} or {@code backend shop}
     * @param local whether it starts a process on this machine for each request, with no bound of its own. Idle processors then show that it could do more
     * @param capacity how many requests it can work on at once, if its settings fix that. The others then wait to be admitted, and not in a queue of its own
     * @param timeout how long a request may take in all, its wait included
     */
    record Source(String name, boolean local, Optional<Integer> capacity, Duration timeout) {
        /** Describes a source whose capacity has to be found. */
        public Source(String name, boolean local, Duration timeout) {
            this(name, local, Optional.empty(), timeout);
        }
    }

    /**
     * Yields a permit on the request's loop, which the caller must close when the work is over. The future fails with {@link
     * Failure.Kind#NOT_ADMITTED} if the request is refused, and is abandoned if the request ends while it waits.
     */
    CompletableFuture<Subscription> enter(Source source, Request request);

    /** Notes that a request has been answered, in whatever way, so that its client counts as one who has been here. */
    void answered(Request request, int status);
}
