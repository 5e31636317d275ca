package dev.gangway.gopher.hole;

import dev.gangway.api.web.MediaTypes;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A file's name in its parts: {@code tides.de.txt} or {@code tides.txt.de}. Files with one stem are views of one another.
 *
 * @param language as Gopher+ spells it, or nothing
 * @param extension in lower case, without its dot, or nothing
 */
record FileName(String stem, String language, String extension) {
    private static final Set<String> LANGUAGES = Set.of(Locale.getISOLanguages());
    private static final Pattern LANGUAGE = Pattern.compile("([A-Za-z][a-z])(?:[_-]([A-Za-z]{2}))?");

    /** The UMN client can name a language only together with its country. */
    private static final Map<String, String> USUAL_COUNTRIES = Stream.of(
                    "da_DK de_DE el_GR en_US es_ES fi_FI fr_FR is_IS it_IT ja_JP nl_NL no_NO pt_PT sv_SE tr_TR"
                            .split(" ", -1))
            .collect(Collectors.toMap(tag -> tag.substring(0, 2), tag -> tag.substring(3)));

    /** Types that matter to Gopher's clients, and not to the web's. */
    private static final Map<String, String> MORE_TYPES = Map.of(
            "hqx", "application/mac-binhex40",
            "uue", "text/x-uuencode",
            "mbox", "application/mbox",
            "doc", "application/msword",
            "odt", "application/vnd.oasis.opendocument.text",
            "pict", "image/x-pict",
            "mid", "audio/midi",
            "avi", "video/x-msvideo",
            "mkv", "video/x-matroska",
            "so", MediaTypes.BINARY);

    static FileName of(String name) {
        List<String> parts = new ArrayList<>(List.of(name.split("\\.", -1)));
        String language = typeOf(last(parts)).isEmpty() ? takeLanguage(parts) : "";
        String extension = parts.size() > 1 ? parts.remove(parts.size() - 1) : "";
        language = language.isEmpty() ? takeLanguage(parts) : language;
        return new FileName(String.join(".", parts), language, extension.toLowerCase(Locale.ROOT));
    }

    Optional<String> mediaType() {
        return typeOf(extension);
    }

    private static Optional<String> typeOf(String extension) {
        return MediaTypes.ofName("." + extension).or(() -> Optional.ofNullable(MORE_TYPES.get(extension)));
    }

    private static String takeLanguage(List<String> parts) {
        Matcher tag = LANGUAGE.matcher(last(parts));
        if (parts.size() < 2
                || !tag.matches()
                || !LANGUAGES.contains(tag.group(1).toLowerCase(Locale.ROOT))) {
            return "";
        }
        parts.remove(parts.size() - 1);
        String code = tag.group(1).toLowerCase(Locale.ROOT);
        String country = tag.group(2) == null ? USUAL_COUNTRIES.getOrDefault(code, "") : tag.group(2);
        return Character.toUpperCase(code.charAt(0))
                + code.substring(1)
                + (country.isEmpty() ? "" : "_" + country.toUpperCase(Locale.ROOT));
    }

    private static String last(List<String> parts) {
        return parts.get(parts.size() - 1);
    }
}
