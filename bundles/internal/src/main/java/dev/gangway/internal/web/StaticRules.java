package dev.gangway.internal.web;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.site.ValueType;
import dev.gangway.api.text.Units;
import dev.gangway.internal.process.Interpreters;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The setting {@code static}, which says which files in a folder of programs are served as they are. Whatever is or may be a program's
 * source is withheld, under whichever name it is asked for.
 *
 * @param extensions the extensions to serve, in lower case. If there are none, all are served.
 */
public record StaticRules(Set<String> extensions) {
    private static final Pattern SOURCE = Pattern.compile("(?i)(\u00ef\u00bb\u00bf)?\\s*(#!|<\\?(php|=))|\u007fELF");
    private static final int OPENING = 256;
    private static final int RUN_BITS = 0111;
    private static final String NOT_EXECUTABLE =
            ", but is not executable; on a cgi route, run chmod +x on it to run it";

    /** True, false or a list of extensions. */
    public static final ValueType<Optional<StaticRules>> TYPE = new ValueType<>(
            "true, false or a list of extensions",
            "it like true or [\"css\", \"png\"]",
            StaticRules::parse,
            Map.of("type", List.of("boolean", "array")));

    private static Optional<Optional<StaticRules>> parse(Object value) {
        if (value instanceof Boolean all) {
            return Optional.of(all ? Optional.of(new StaticRules(Set.of())) : Optional.empty());
        }
        if (!(value instanceof List<?> list)) {
            return Optional.empty();
        }
        Set<String> extensions = new TreeSet<>();
        for (Object item : list) {
            Optional<String> extension = Interpreters.EXTENSION.parse().apply(item);
            if (extension.isEmpty()) {
                return Optional.empty();
            }
            extensions.add(extension.get().toLowerCase(Locale.ROOT));
        }
        return Optional.of(extensions.isEmpty() ? Optional.empty() : Optional.of(new StaticRules(extensions)));
    }

    /**
     * Why a file is withheld, as "cause; remedy". It blocks.
     *
     * @param real the same file with its links resolved
     * @param interpreted the extensions that have an interpreter
     */
    Optional<String> objection(Path file, Path real, Set<String> interpreted) throws IOException {
        List<String> names = Stream.of(file, real)
                .map(spelling -> String.valueOf(spelling.getFileName()).toLowerCase(Locale.ROOT))
                .toList();
        Map<String, Object> facts = Files.readAttributes(real, "unix:mode,nlink");
        boolean hasRunBit = facts.get("mode") instanceof Integer mode && (mode & RUN_BITS) != 0;
        if (!hasRunBit && names.stream().anyMatch(name -> name.endsWith(".cgi") || name.endsWith(".fcgi"))) {
            return Optional.of("it is named like a program" + NOT_EXECUTABLE);
        } else if (names.stream().anyMatch(name -> isNamedLikeAProgram(name, interpreted))) {
            return Optional.of("its name is that of a program, or of a copy of one; rename it to serve it");
        } else if (!hasRunBit && opensLikeAProgram(real)) {
            return Optional.of("it opens like a program" + NOT_EXECUTABLE);
        } else if (!names.stream().allMatch(this::isListed)) {
            return Optional.of("its extension is not listed in static; add it there to serve it");
        } else if (hasRunBit) {
            return Optional.of("it has a run bit; run chmod a-x on it to serve it");
        } else if (facts.get("nlink") instanceof Integer links && links > 1 && !interpreted.isEmpty()) {
            return Optional.of("it is a hard link, so it may be a program under another name; copy it to serve it");
        }
        return Optional.empty();
    }

    private boolean isListed(String name) {
        return extensions.isEmpty() || extensions.stream().anyMatch(known -> name.endsWith("." + known));
    }

    private static boolean opensLikeAProgram(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return SOURCE.matcher(new String(in.readNBytes(OPENING), ISO_8859_1))
                    .lookingAt();
        }
    }

    /** Editors and package managers leave {@code a.php~}, {@code a.php.bak} and {@code #a.php#}. */
    private static boolean isNamedLikeAProgram(String name, Set<String> interpreted) {
        return Stream.concat(Stream.of("cgi", "fcgi"), interpreted.stream())
                .anyMatch(extension -> Pattern.compile("(?i)\\." + Pattern.quote(extension) + "(?![a-z])")
                        .matcher(name)
                        .find());
    }

    @Override
    public String toString() {
        return extensions.isEmpty() ? "true" : Units.list(extensions);
    }
}
