package dev.gangway.api.web;

import dev.gangway.api.site.SettingsReader;
import dev.gangway.api.site.SettingsTable;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * A service that makes the output of the portholes whose {@code [porthole.KEY]} has one key, such as {@code backend}. Its
 * bundle checks that key, and any others of its own, with a {@link SettingsReader}. Timeouts, pipes and the cache apply as
 * to any porthole. While it is being replaced, its runs are held.
 */
@ConsumerType
public interface PortholeKind {
    /** The key that makes a porthole one of this kind. The console and the trace show it as the porthole's mode. */
    String key();

    /** What a porthole leads to, for people. It must not be a secret. */
    String describe(SettingsTable porthole);

    /**
     * The URL that a porthole asks for, if this kind speaks HTTP. It is then the {@link Request#target} of each run. The porthole's
     * HTML goes through the implicit pipe, its ESI is obeyed, and without a sales line it is cached by HTTP's rules.
     */
    default Optional<UrlTemplate> url(SettingsTable porthole) {
        return Optional.empty();
    }

    /** Another table that a porthole depends on. When that is edited, the porthole's products are dropped. */
    default SettingsTable dependency(SettingsTable porthole) {
        return SettingsTable.EMPTY;
    }

    /**
     * Makes one output. It is called on the request's loop and must not block. The request has the variables that a CGI-mode
     * porthole gets, and ends when the output is no longer wanted. The response may have PGI's headers.
     */
    CompletableFuture<Response> run(SettingsTable porthole, Request request);
}
