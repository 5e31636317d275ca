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

/**
 * A file's name in its parts: {@code tides.de.txt} or {@code tides.txt.de}. Files with one stem are views of one another.
 *
 * @param language as Gopher+ spells it, or nothing
 * @param extension in lower case, without its dot, or nothing
 */
record FileName(String stem, String language, String extension) {
    private static final Set<String> LANGUAGES = Set.of(Locale.getISOLanguages());
    private static final Pattern LANGUAGE = Pattern.compile("([A-Za-z][a-z])(?:[_-]([A-Za-z]{2}))?");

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
        String code =
                Character.toUpperCase(tag.group(1).charAt(0)) + tag.group(1).substring(1);
        return tag.group(2) == null ? code : code + "_" + tag.group(2).toUpperCase(Locale.ROOT);
    }

    private static String last(List<String> parts) {
        return parts.get(parts.size() - 1);
    }
}
