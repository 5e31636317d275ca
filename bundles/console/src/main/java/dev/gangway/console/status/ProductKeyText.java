package dev.gangway.console.status;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.internal.status.CacheStatus.KeyPart;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A product's key in the words of a sales line. A value that may be a secret gives way to its fingerprint. */
record ProductKeyText(Secrets secrets) {
    private static final int LONGEST_VALUE = 120;
    private static final int FINGERPRINT = 6;

    /** Any header may carry a credential, so only these are shown. */
    private static final Pattern PUBLIC_VARIABLE = Pattern.compile("HTTP_ACCEPT(_LANGUAGE|_ENCODING|_CHARSET)?");

    private static final Pattern SECRET_NAME = Pattern.compile(
            "token|secret|pass|pwd|sess|auth(?!or)|authoriz|cookie|credential|csrf|nonce|jwt|signature|ticket"
                    + "|(key|sig|sid|code|otp)$",
            Pattern.CASE_INSENSITIVE);

    private static final Pattern QUERY_PAIR = Pattern.compile("(?<=[?&])([^?&=]*)=([^&]+)");

    String of(List<KeyPart> key) {
        return key.stream().map(this::of).collect(joining(" "));
    }

    /** Returns a URL, which is given as {@link Octets}, with a fingerprint for each value in its query that may be a secret. */
    String ofUrl(String url) {
        String masked = QUERY_PAIR
                .matcher(url)
                .replaceAll(pair -> Matcher.quoteReplacement(
                        SECRET_NAME.matcher(Percent.decodeForm(pair.group(1))).find()
                                ? pair.group(1) + "=" + fingerprint(pair.group(2))
                                : pair.group()));
        return secrets.hide(Octets.text(masked));
    }

    private static String fingerprint(String value) {
        return "#" + Fingerprint.of(value).substring(0, FINGERPRINT);
    }

    private String of(KeyPart part) {
        String name = shown(part.name());
        boolean secret = part.kind() == KeyPart.Kind.VARIABLE
                ? !PUBLIC_VARIABLE.matcher(part.name()).matches()
                : SECRET_NAME.matcher(part.name()).find();
        String value = secret && !part.value().isEmpty() ? fingerprint(part.value()) : shown(part.value());
        return switch (part.kind()) {
            case URL -> value;
            case QUERY -> "kv(" + name + ")=" + value;
            case ARGUMENT -> name + "=\"" + value + "\"";
            case PREFERON -> "pr(" + value + ")";
            case VARIABLE -> "x-env(" + name + ")=" + value;
        };
    }

    private String shown(String octets) {
        String text = secrets.hide(Octets.text(octets));
        return text.length() > LONGEST_VALUE ? text.substring(0, LONGEST_VALUE) + "…" : text;
    }
}
