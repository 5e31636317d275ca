package dev.gangway.api.site;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Times;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A kind of value that a setting may have. A message about a wrong one never repeats it, since it may be a secret.
 *
 * @param noun finishes "the key is not …"
 * @param example finishes "write …"
 * @param schema as much of what {@code parse} accepts as JSON Schema's keywords can say simply
 */
public record ValueType<T>(
        String noun, String example, Function<Object, Optional<T>> parse, Map<String, Object> schema) {
    private static final Pattern SIZE_TEXT = Pattern.compile("(?i)(\\d{1,9}) ?(?:([KMGT])(?:iB)?|B)?");

    static final ValueType<RawTable> TABLE = typed(RawTable.class, "a table", "it as [table] or { key = \"value\" }");
    /** Takes whatever is there. */
    public static final ValueType<Object> ANY = typed(Object.class, "a value", "one");

    public static final ValueType<Boolean> FLAG = typed(Boolean.class, "true or false", "true or false, without quotes")
            .with("type", "boolean");
    public static final ValueType<String> TEXT = text("text", "it in \"quotes\"", Optional::of);
    public static final ValueType<String> LINE =
            matching("\\P{Cc}+", "one line of text", "it in \"quotes\", with no tab or line end");
    public static final ValueType<Secret> SECRET = LINE.map(Secret::new);
    public static final ValueType<Key> KEY = text(
            "a porthole's key or name",
            "only letters, digits, minus and underscore",
            text -> Key.isValid(text) ? Optional.of(new Key(text)) : Optional.empty());
    public static final ValueType<Duration> TIME = new ValueType<>(
            "a length of time",
            "it like \"500ms\", \"30s\" or \"1h30m\"",
            value -> Times.parse(value.toString()).filter(time -> !time.isZero()),
            Map.of("type", List.of("string", "integer")));

    /** One whose schema allows anything. */
    public ValueType(String noun, String example, Function<Object, Optional<T>> parse) {
        this(noun, example, parse, Map.of());
    }

    /** The same with one more keyword in its schema. */
    public ValueType<T> with(String keyword, Object value) {
        Map<String, Object> more = new TreeMap<>(schema);
        more.put(keyword, value);
        return new ValueType<>(noun, example, parse, more);
    }

    public <R> ValueType<R> map(Function<T, R> mapping) {
        return new ValueType<>(noun, example, value -> parse.apply(value).map(mapping), schema);
    }

    public static <T> ValueType<T> text(String noun, String example, Function<String, Optional<T>> parse) {
        return new ValueType<>(
                noun,
                example,
                value -> value instanceof String text ? parse.apply(text) : Optional.empty(),
                Map.of("type", "string"));
    }

    public static ValueType<String> matching(String regex, String noun, String example) {
        return text(noun, example, text -> Optional.of(text)
                .filter(Pattern.compile(regex).asMatchPredicate()));
    }

    public static ValueType<String> oneOf(String... words) {
        String choices = "\"" + String.join("\" or \"", words) + "\"";
        return matching(String.join("|", words), "one of its choices", choices).with("enum", List.of(words));
    }

    static ValueType<Path> path(Path home) {
        return matching("[^\\x00]+", "a path", "it in \"quotes\"")
                .map(text -> home.resolve(text).normalize());
    }

    public static ValueType<Integer> number(int least, int most) {
        return new ValueType<>(
                "a whole number from " + least + " to " + most,
                "one, without quotes",
                value -> value instanceof Long n && n >= least && n <= most
                        ? Optional.of(n.intValue())
                        : Optional.empty(),
                Map.of("type", "integer", "minimum", least, "maximum", most));
    }

    public static ValueType<Long> size(long least, long most) {
        return new ValueType<>(
                "a size from " + spell(least) + " to " + spell(most),
                "it like 4096, \"64KiB\", \"16MiB\" or \"1GiB\"",
                value -> bytes(value).filter(size -> size >= least && size <= most),
                Map.of("type", List.of("string", "integer")));
    }

    private static String spell(long size) {
        int power = size == 0 ? 0 : Math.min(4, Long.numberOfTrailingZeros(size) / 10);
        return (size >> (10 * power)) + (power == 0 ? "" : "KMGT".charAt(power - 1) + "iB");
    }

    private static Optional<Long> bytes(Object value) {
        if (value instanceof Long size) {
            return Optional.of(size);
        }
        Matcher size = SIZE_TEXT.matcher(value.toString());
        if (!size.matches()) {
            return Optional.empty();
        }
        int shift = size.group(2) == null
                ? 0
                : 10 * (1 + "KMGT".indexOf(size.group(2).toUpperCase(Locale.ROOT)));
        long count = Long.parseLong(size.group(1));
        return count > Long.MAX_VALUE >> shift ? Optional.empty() : Optional.of(count << shift);
    }

    private static <T> ValueType<T> typed(Class<T> type, String noun, String example) {
        return new ValueType<>(noun, example, value -> Optional.of(value)
                .filter(type::isInstance)
                .map(type::cast));
    }
}
