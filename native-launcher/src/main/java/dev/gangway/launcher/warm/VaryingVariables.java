package dev.gangway.launcher.warm;

import dev.gangway.api.process.ProgramLimits;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The variables that differ between the requests of one program. Its interpreter has all the others and none of these, so
 * it holds nothing that is one visitor's, and a fork only has to add them.
 *
 * @param names those of CGI, and any more that have been seen to differ
 */
record VaryingVariables(Set<String> names) {
    private static final List<String> PREFIXES =
            List.of("HTTP_", "REQUEST_", "REMOTE_", "CONTENT_", "REDIRECT_", "ROUTE_", "PGI_");

    static final VaryingVariables STANDARD = new VaryingVariables(Set.of(
            ("AUTH_TYPE DOCUMENT_URI HTTPS PATH_INFO PATH_TRANSLATED QUERY_STRING SCRIPT_NAME SCRIPT_URI SCRIPT_URL "
                            + "SERVER_ADDR SERVER_NAME SERVER_PORT SERVER_PROTOCOL UNIQUE_ID")
                    .split(" ")));

    /** What an interpreter or a C library reads unseen. These cannot vary: other values need another interpreter. */
    private static final Pattern READ_AT_START = Pattern.compile(
            "(PYTHON|PERL|LC_|LD_|MALLOC_|OPENSSL_|SSL_CERT_).*|LANG|LANGUAGE|TZ|TZDIR|PATH|HOME|LOCPATH|GCONV_PATH|GLIBC_TUNABLES");

    static Map<String, String> readAtStart(Map<String, String> environment) {
        Map<String, String> part = new HashMap<>(environment);
        part.keySet().removeIf(name -> !READ_AT_START.matcher(name).matches());
        return part;
    }

    private boolean contains(String name) {
        return names.contains(name) || PREFIXES.stream().anyMatch(name::startsWith);
    }

    /** The variables that do not vary. */
    Map<String, String> sharedIn(Map<String, String> environment) {
        Map<String, String> part = new HashMap<>(environment);
        part.keySet().removeIf(this::contains);
        return part;
    }

    /** These, and all that the two environments disagree on. */
    VaryingVariables withDifferences(Map<String, String> one, Map<String, String> other) {
        Set<String> all = new HashSet<>(names);
        Stream.concat(one.keySet().stream(), other.keySet().stream())
                .filter(name -> !contains(name) && !Objects.equals(one.get(name), other.get(name)))
                .forEach(all::add);
        return new VaryingVariables(all);
    }

    /** These, and the TMPDIR that each process has in a sandbox. */
    VaryingVariables within(ProgramLimits limits) {
        return limits.sandbox().isPresent() ? withDifferences(Map.of(), Map.of("TMPDIR", "")) : this;
    }

    /** Names, and prefixes that end in a star. */
    List<String> patterns() {
        return Stream.concat(names.stream(), PREFIXES.stream().map(prefix -> prefix + "*"))
                .toList();
    }
}
