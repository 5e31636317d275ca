package dev.gangway.api.web;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * A path and query, as {@link Octets}, in which each {@code {name}} stands for an argument. One {@code {*}} after a slash
 * of the path stands for the rest of the page's path.
 */
public record UrlTemplate(String text) {
    /** Stands for the page's own path and query. */
    public static final UrlTemplate OF_THE_PAGE = new UrlTemplate("");

    private static final String REST = "{*}";
    private static final Pattern NAME = Pattern.compile("\\{([\\w-]+)}");

    /** Parses a template. It must start with a slash, have no space or fragment, and have only names or the star in braces. */
    public static Optional<UrlTemplate> parse(String text) {
        return NAME.matcher(text.replaceFirst("^([^?]*/)\\{\\*}", "$1"))
                        .replaceAll("x")
                        .matches("/[^{}#\\s\\p{Cc}]*")
                ? Optional.of(new UrlTemplate(Percent.encodeUnsafe(Octets.of(text))))
                : Optional.empty();
    }

    /** Tells whether the template has {@code {*}}. */
    public boolean takesRest() {
        return text.contains(REST);
    }

    /**
     * Returns the URL with each argument escaped, and with nothing in place of {@code {*}}.
     *
     * @throws Failure 502, if an argument is missing or would lead out of the template's path
     */
    public String fill(Map<Key, String> arguments) {
        return fill(arguments, "");
    }

    /** Returns the URL as above, with {@code rest} in place of {@code {*}}. That is a path which is escaped already. */
    public String fill(Map<Key, String> arguments, String rest) {
        String url = NAME.matcher(text)
                .replaceAll(name -> {
                    String value = arguments.get(new Key(name.group(1)));
                    if (value == null) {
                        throw new Failure(
                                502, "its url needs the argument " + name.group(1) + "; add it to the include");
                    }
                    return Percent.encode(value).replace("%2E", ".");
                })
                .replace(REST, rest);
        if (UrlPath.hasDotSegment(Percent.decode(RequestTarget.parse(url).path()))) {
            throw new Failure(502, "an argument puts . or .. in the path of its url");
        }
        return url;
    }
}
