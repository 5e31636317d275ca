package dev.gangway.pgi.porthole;

import dev.gangway.api.site.Problem;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.PortholeKind;
import dev.gangway.api.web.UrlTemplate;
import dev.gangway.internal.io.FileStamp;
import dev.gangway.internal.web.LivePortlet;
import dev.gangway.internal.web.Slot;
import dev.gangway.pgi.settings.PortholeSettings;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** All that a porthole is made from. When it differs from the last one, the porthole is replaced. */
record PortholeDefinition(Key key, Source source, PortholeSettings settings, Map<Path, FileStamp> watched) {

    /** Where a porthole comes from. */
    sealed interface Source {
        /** What messages call it. */
        String name();
    }

    /** A template or a program. One with an {@code interpreter} is in CGI mode, unless it is given another. */
    record File(String name, Path path, FileStamp stamp, Optional<Path> interpreter) implements Source {
        boolean hasExtension(String extension) {
            return name.toLowerCase(Locale.ROOT).endsWith(extension);
        }
    }

    /** One instance of a Java portlet. */
    record Service(LivePortlet portlet) implements Source {
        /** The sales lines that it starts with. */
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

    /** The site's own routes, for {@code pgi-src}. */
    record Routes() implements Source {
        @Override
        public String name() {
            return "the site's routes";
        }
    }

    /** Something that has the key, and cannot be run. */
    record Unusable(Problem problem) implements Source {
        @Override
        public String name() {
            return problem.place().toString();
        }
    }
}
