package dev.gangway.get;

import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.boot.CommandFailure;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A URL to fetch, with its parts decoded to {@link Octets}. Gopher's is {@code /TYPEselector%09search%09command} (RFC 4266).
 * New Gopher's has no type, and is {@code /selector?search}.
 */
public record GopherUrl(String scheme, String host, int port, String selector, String search, String command) {
    private static final Pattern FORM =
            Pattern.compile("(?is)(gophers?|newgopher)://(?:\\[([^]]+)]|([^/:?]+))(?::(\\d{1,5}))?(/.*)?");

    public static GopherUrl parse(String url) {
        Matcher parts = FORM.matcher(Octets.of(url));
        int port = parts.matches() ? Integer.parseInt(requireNonNullElse(parts.group(4), "70")) : 0;
        if (port < 1 || port > 65_535) {
            throw CommandFailure.usage(
                    url + " is not a Gopher URL; write one like gopher://localhost:7070/0/about.txt");
        }
        String scheme = parts.group(1).toLowerCase(Locale.ROOT);
        String host = Octets.text(requireNonNullElse(parts.group(2), parts.group(3)));
        String path = requireNonNullElse(parts.group(5), "/");
        List<String> fields = new ArrayList<>();
        if (scheme.equals("newgopher")) {
            Stream.of(path.split("\\?", 2)).map(Percent::decode).forEach(fields::add);
        } else {
            String typed = Percent.decode(path.substring(1));
            fields.addAll(List.of(typed.substring(Math.min(1, typed.length())).split("\t", 3)));
        }
        fields.addAll(List.of("", ""));
        return new GopherUrl(scheme, host, port, fields.get(0), fields.get(1), fields.get(2));
    }

    public boolean isNew() {
        return scheme.equals("newgopher");
    }
}
