package dev.gangway.pgi.session;

import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsSection;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.text.Key;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The {@code [language]} table: the languages that a site offers, as {@code x-lang-} preferons. The first is the default, and a site
 * without the table has none.
 */
public record Languages(List<Key> offered) {
    public static final String PREFIX = "x-lang-";

    /** A browser sends a handful of ranges. No more than this many are read. */
    private static final int MOST_RANGES = 32;

    private static final Pattern WEIGHT = Pattern.compile("(?i)\\s*q\\s*=\\s*([01](?:\\.\\d*)?)\\s*");

    private static final SettingsSection<Languages> SECTION = new SettingsSection<>(settings -> read(settings.table()));

    private static final ValueType<Key> CODE = ValueType.matching(
                    "[A-Za-z]{2,8}(-[A-Za-z0-9]{1,8})*", "a language's code", "it like \"de\" or \"pt-BR\"")
            .map(code -> new Key(PREFIX + code));

    /** One member of Accept-Language, with its code spelled as a preferon. */
    private record Range(String preferon, double weight) {
        boolean covers(Key language) {
            return language.text().equals(preferon) || language.text().startsWith(preferon + "-");
        }
    }

    public static Languages of(Settings settings) {
        return SECTION.of(settings);
    }

    /** Reads the table from the top level of the settings, and so checks it. */
    public static Languages read(SettingsTable site) {
        return new Languages(site.table("language", table -> table.list("offered", CODE)));
    }

    /** Returns the offered language that suits a request's Accept-Language best, or nothing if the site offers none. */
    Optional<Key> match(String acceptLanguage) {
        if (offered.size() < 2 || acceptLanguage.isEmpty()) {
            return offered.stream().findFirst();
        }
        List<Range> ranges = ranges(acceptLanguage);
        List<Key> acceptable = new ArrayList<>(offered);
        acceptable.removeIf(language -> isRefused(language, ranges));
        for (Range range : ranges) {
            Optional<Key> closest = range.weight() > 0 ? closest(range.preferon(), acceptable) : Optional.empty();
            if (closest.isPresent()) {
                return closest;
            }
        }
        return Optional.of(acceptable.isEmpty() ? offered.get(0) : acceptable.get(0));
    }

    /** Returns the ranges, the heaviest first. A range whose weight is malformed is left out. */
    private static List<Range> ranges(String acceptLanguage) {
        List<Range> ranges = new ArrayList<>();
        String[] members = acceptLanguage.split(",", MOST_RANGES + 1);
        for (int i = 0; i < Math.min(members.length, MOST_RANGES); i++) {
            String[] parts = members[i].split(";", 2);
            String preferon = PREFIX + Key.fold(parts[0].strip());
            Matcher weight = parts.length == 1 ? null : WEIGHT.matcher(parts[1]);
            if (weight == null || weight.matches()) {
                ranges.add(new Range(preferon, weight == null ? 1 : Double.parseDouble(weight.group(1))));
            }
        }
        ranges.sort(Comparator.comparingDouble(Range::weight).reversed());
        return ranges;
    }

    /** Tells whether the most exact range that covers a language has the weight 0, which means "not this one". */
    private static boolean isRefused(Key language, List<Range> ranges) {
        Range decisive = null;
        for (Range range : ranges) {
            if (range.covers(language)
                    && (decisive == null
                            || range.preferon().length() > decisive.preferon().length())) {
                decisive = range;
            }
        }
        return decisive != null && decisive.weight() == 0;
    }

    /** For {@code de-at} this tries {@code de-at}, then a variety of that, then {@code de}, and then any other German, such as {@code de-ch}. */
    private static Optional<Key> closest(String wanted, List<Key> languages) {
        if (wanted.equals(PREFIX + "*")) {
            return languages.stream().findFirst();
        }
        for (int end = wanted.length(); end > PREFIX.length(); end = wanted.lastIndexOf('-', end - 1)) {
            Range range = new Range(wanted.substring(0, end), 1);
            Key variety = null;
            for (Key language : languages) {
                if (language.text().equals(range.preferon())) {
                    return Optional.of(language);
                }
                variety = variety == null && range.covers(language) ? language : variety;
            }
            if (variety != null) {
                return Optional.of(variety);
            }
        }
        return Optional.empty();
    }
}
