package dev.gangway.gopher.model;

import dev.gangway.api.io.Body;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One representation of an item.
 *
 * @param language as in {@code De} or {@code En_US}, or nothing
 * @param size in bytes, or {@link Body#UNKNOWN}
 * @param selector what yields it
 */
public record View(String mediaType, String language, long size, String selector) {
    private static final Pattern MEDIA_TYPE =
            Pattern.compile("(text|image|audio|video|application|message|multipart|font|model)/[\\w.+-]+");
    private static final Map<String, String> NAMES_OF_1992 = Map.ofEntries(
            Map.entry("text", ItemType.PLAIN_TEXT),
            Map.entry("list", ItemType.PLUS_MENU),
            Map.entry("directory", ItemType.PLUS_MENU),
            Map.entry(ItemType.GOPHER_MENU, ItemType.PLUS_MENU),
            Map.entry("postscript", "application/postscript"),
            Map.entry("rtf", "application/rtf"),
            Map.entry("gif", "image/gif"),
            Map.entry("tiff", "image/tiff"),
            Map.entry("pict", "image/x-pict"),
            Map.entry("pict2", "image/x-pict"));

    /** Whether a client could mean a view by this: a media type or a name of 1992, perhaps with a language. */
    public static boolean isLabel(String label) {
        String[] words = label.strip().split(" +", 2);
        return MEDIA_TYPE.matcher(typeIn(label)).matches() && (words.length == 1 || isLanguage(words[1]));
    }

    private static boolean isLanguage(String word) {
        return Stream.of(Locale.getISOLanguages()).anyMatch(code -> speaks(code, word));
    }

    /** The first of {@code views} that a client's label fits. */
    public static Optional<View> choose(List<View> views, String label) {
        String type = typeIn(label);
        String[] words = label.strip().split(" +", 2);
        String language = words.length < 2 ? "" : words[1];
        List<View> ofType =
                views.stream().filter(view -> view.mediaType().equals(type)).toList();
        if (ofType.isEmpty() && words[0].equalsIgnoreCase("text")) {
            // Every readable document has the Text view.
            ofType = views.stream()
                    .filter(view -> view.mediaType().startsWith("text/"))
                    .toList();
        }
        return ofType.stream()
                .filter(view -> view.fit(language) > 0)
                .max(Comparator.comparingInt(view -> view.fit(language)));
    }

    private static String typeIn(String label) {
        String type = label.strip().split(" ", 2)[0].toLowerCase(Locale.ROOT);
        return NAMES_OF_1992.getOrDefault(type, type);
    }

    /** Higher is better, and 0 will not do. Clients ask for English when they mean no language in particular. */
    private int fit(String wanted) {
        if (wanted.replace('-', '_').equalsIgnoreCase(language)) {
            return 3;
        }
        return wanted.isEmpty() || speaks(language.isEmpty() ? "en" : language.substring(0, 2), wanted) ? 1 : 0;
    }

    private static boolean speaks(String code, String wanted) {
        return wanted.split("[_-]", 2)[0].equalsIgnoreCase(code)
                || wanted.equalsIgnoreCase(Locale.forLanguageTag(code).getDisplayLanguage(Locale.ENGLISH));
    }
}
