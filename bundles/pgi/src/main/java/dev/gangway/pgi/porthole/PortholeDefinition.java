package dev.gangway.pgi.porthole;

import dev.gangway.api.site.Problem;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.PortholeKind;
import dev.gangway.api.web.UrlTemplate;
import dev.gangway.internal.io.FileStamp;
import dev.gangway.internal.web.LivePortlet;
import dev.gangway.internal.web.ResponseSettings;
import dev.gangway.internal.web.Slot;
import dev.gangway.pgi.settings.PortholeSettings;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * Everything that a porthole is made from. The porthole is replaced when a scan finds a definition that differs from
 * the last.
 */
record PortholeDefinition(Key key, Source source, PortholeSettings settings, Map<Path, FileStamp> watched) {

    /**
     * Returns the keys that differ in a later definition and on which the products depend, if the settings are all that both are
     * made from. That is so for a porthole that another bundle runs, as long as no file that it watches has changed.
     */
    Optional<List<String>> changedKeys(PortholeDefinition later) {
        if (source instanceof Provided was && later.source instanceof Provided is && watched.equals(later.watched)) {
            List<String> keys = ResponseSettings.of(settings.table(), was.dependency())
                    .differences(ResponseSettings.of(later.settings.table(), is.dependency()));
            boolean askedAlike = was.name().equals(is.name()) && was.url().equals(is.url());
            return keys.isEmpty() && !askedAlike ? Optional.empty() : Optional.of(keys);
        }
        return Optional.empty();
    }

    /** Where a porthole comes from. */
    sealed interface Source {
        /** Returns the name that messages use for this source. */
        String name();
    }

    /**
     * A template or a program in a file. A program that needs an {@code interpreter} runs in CGI mode, unless its
     * settings name another mode.
     */
    record File(String name, Path path, FileStamp stamp, Optional<Path> interpreter) implements Source {
        boolean hasExtension(String extension) {
            return name.toLowerCase(Locale.ROOT).endsWith(extension);
        }
    }

    /** One instance of a Java portlet. */
    record Service(LivePortlet portlet) implements Source {
        /** Returns the sales lines that the portlet declares before its first run. */
        List<String> sales() {
            return portlet.sales().stream().map(Octets::of).toList();
        }

        @Override
        public String name() {
            return portlet.name();
        }
    }

    /** A porthole that another bundle's {@link PortholeKind} makes. */
    record Provided(
            String name, String kind, Slot<PortholeKind> provider, Optional<UrlTemplate> url, SettingsTable dependency)
            implements Source {}

    /** The source for includes that have {@code pgi-src}, which are answered by the site's own routes. */
    record Routes() implements Source {
        @Override
        public String name() {
            return "the site's routes";
        }
    }

    /** A file or a table that claims a porthole's key but cannot be run, with the reason. */
    record Unusable(Problem problem) implements Source {
        @Override
        public String name() {
            return problem.place().toString();
        }
    }
}
