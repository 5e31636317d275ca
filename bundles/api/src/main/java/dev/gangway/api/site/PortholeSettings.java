package dev.gangway.api.site;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A {@code [porthole.KEY]} table.
 *
 * @param mode the only mode that it may run in; without one, its file's name or its own request decides
 * @param env {@link Octets}
 * @param timeout for the whole fragment, queueing included
 * @param workers the size of its pool, in wide mode or as a portlet
 * @param strip whether, in CGI mode, its HTML goes through the implicit pipe
 * @param sales sales lines that win over the porthole's own
 */
public record PortholeSettings(
        Optional<Path> program,
        Optional<Mode> mode,
        Map<String, String> env,
        Duration timeout,
        int workers,
        boolean strip,
        List<Key> pipes,
        List<String> sales,
        Place place) {

    public static final PortholeSettings DEFAULT = new PortholeSettings(
            Optional.empty(),
            Optional.empty(),
            Map.of(),
            Duration.ofSeconds(10),
            4,
            true,
            List.of(),
            List.of(),
            Settings.PLACE);
}
