package dev.gangway.console.status;

import dev.gangway.api.site.Secret;
import dev.gangway.api.site.Settings;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The settings that no page may show, even when a script has let one slip into its output. */
final class Secrets {
    /** A shorter value, such as 1 or "debug", is no secret, and hiding it would garble ordinary words. */
    private static final int SHORTEST = 6;

    private static final String HIDDEN = "(secret)";
    private static final Pattern PASSWORD_IN_URL = Pattern.compile("^(?:\\w+://)?(?:[^:]*:)?(.*)@");

    private final List<String> longestFirst;

    /** Stderr is shown a line at a time, so each line of a value is a secret of its own. */
    Secrets(Stream<String> values) {
        longestFirst = values.flatMap(String::lines)
                .map(String::strip)
                .filter(value -> value.length() >= SHORTEST)
                .distinct()
                .sorted(Comparator.comparingInt(String::length).reversed())
                .toList();
    }

    static Secrets of(Settings settings) {
        // A sentinel's address is no secret in itself, and a message must be able to name it.
        Stream<Secret> urls = settings.redis().stream()
                .flatMap(redis -> Stream.concat(Stream.of(redis.url()), redis.sentinels().stream()));
        return new Secrets(
                Stream.concat(settings.secrets().stream().map(Secret::reveal), urls.flatMap(Secrets::passwordOf)));
    }

    String hide(String text) {
        for (String secret : longestFirst) {
            text = text.replace(secret, HIDDEN);
        }
        for (String secret : longestFirst) {
            text = hideCutShort(text, secret);
        }
        return text;
    }

    /** A long remark is cut at its end, and a long quotation at its closing mark, perhaps in the middle of a secret. */
    private static String hideCutShort(String text, String secret) {
        String start = secret.substring(0, SHORTEST);
        StringBuilder shown = new StringBuilder();
        int done = 0;
        for (int at = text.indexOf(start); at >= 0; at = text.indexOf(start, Math.max(done, at + 1))) {
            int end = at;
            while (end < text.length() && end - at < secret.length() && text.charAt(end) == secret.charAt(end - at)) {
                end++;
            }
            if (end == text.length() || text.charAt(end) == '"') {
                shown.append(text, done, at).append(HIDDEN);
                done = end;
            }
        }
        return shown.append(text, done, text.length()).toString();
    }

    /** As the URL spells it, and as Redis knows it. */
    private static Stream<String> passwordOf(Secret address) {
        return PASSWORD_IN_URL
                .matcher(address.reveal())
                .results()
                .map(url -> url.group(1))
                .flatMap(escaped -> Stream.of(escaped, Octets.text(Percent.decode(Octets.of(escaped)))));
    }
}
