package dev.gangway.pgi.markup;

import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.api.web.UrlPath;
import dev.gangway.pgi.wire.UrlReference;

/**
 * The extra properties of an {@link Include} that was written in ESI or SSI.
 *
 * @param required whether a failure of the include also fails the markup around it. If not, the include's fallback is
 *     shown
 */
public record EsiTag(Content content, boolean required) {
    /** The content that replaces the tag. */
    public sealed interface Content {}

    /**
     * The response that this site's routes give for a URL.
     *
     * @param path the decoded and normalised path, as in a {@link Request}
     * @param spelling the same path with its escapes, as it is sent to a back end
     * @param written the URL as the tag has it, which may name a host
     */
    public record Url(String path, String spelling, String query, UrlReference written) implements Content {
        /** Resolves a tag's URL against {@code base}. Throws a {@link Failure} if the path holds a NUL. */
        static Url of(UrlReference written, String base) {
            RequestTarget asked = RequestTarget.parse(written.resolve(base));
            String path = UrlPath.normalise(UrlPath.resolve(Percent.decode(asked.path())));
            return new Url(path, UrlPath.spelling(path, asked.path()), asked.query(), written);
        }
    }

    /** The content of an {@code esi:attempt}, which is shown unless a required include in it fails. */
    public record Attempt(Markup markup) implements Content {}
}
