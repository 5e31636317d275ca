package dev.gangway.pgi.markup;

import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.api.web.UrlPath;

/**
 * What an {@link Include} has if it was written in ESI.
 *
 * @param required whether its failure is that of the markup which it stands in. Otherwise its fallback is shown.
 */
public record EsiTag(Content content, boolean required) {
    /** What it puts in its place. */
    public sealed interface Content {}

    /**
     * What this site's routes answer for a URL.
     *
     * @param path as in a {@link Request}
     * @param spelling that path as it is to be asked for
     */
    public record Url(String path, String spelling, String query) implements Content {
        /** For a path and query. Throws a {@link Failure} if the path holds a NUL. */
        static Url of(String target) {
            RequestTarget asked = RequestTarget.parse(target);
            String path = UrlPath.normalise(UrlPath.resolve(Percent.decode(asked.path())));
            return new Url(path, UrlPath.spelling(path, asked.path()), asked.query());
        }
    }

    /** The inside of {@code esi:attempt}, unless something that it requires fails. */
    public record Attempt(Markup markup) implements Content {}
}
