package dev.gangway.simulation.model;

import static java.time.Duration.ofSeconds;

import java.time.Duration;
import java.util.List;

/** What a source may say about keeping its answer, and what the model takes that to allow. Times are in seconds. */
enum Terms {
    PUBLIC(10, 0, "Cache-Control: public, max-age=10"),
    FOR_STRANGERS(10, 0, "Cache-Control: max-age=10"),
    BY_LANGUAGE(10, 0, "Cache-Control: public, max-age=10", "Vary: Accept-Language"),
    BY_COOKIE(10, 0, "Cache-Control: max-age=10", "Vary: Cookie"),
    BY_PREFERONS(10, 0, "Cache-Control: public, max-age=10", "Vary: PGI-Preferons"),
    WHILE_RENEWING(3, 10, "Cache-Control: public, max-age=3, stale-while-revalidate=10"),
    ON_ERROR(3, 10, "Cache-Control: public, max-age=3, stale-if-error=10"),
    ALWAYS_REVALIDATED(0, 0, "Cache-Control: public, no-cache"),
    /** The lifetime is that of the sales lines in {@link RandomScenario}. */
    PRODUCT(6, 6),
    PRIVATE(0, 0, "Cache-Control: private, max-age=10"),
    /** The scenario adds a Set-Cookie header. */
    WITH_COOKIE(0, 0, "Cache-Control: public, max-age=10");

    final Duration fresh;
    final Duration stale;
    private final String headers;

    Terms(int fresh, int stale, String... headers) {
        this.fresh = ofSeconds(fresh);
        this.stale = ofSeconds(stale);
        this.headers = String.join("\n", headers);
    }

    List<String> headers() {
        return headers.lines().toList();
    }

    /** Whether an answer that was made for {@code maker} may be shown to {@code reader}, who has sent another request. */
    boolean allowsSharing(Identity maker, Identity reader) {
        return switch (this) {
            case PUBLIC, WHILE_RENEWING, ON_ERROR, ALWAYS_REVALIDATED -> true;
            case FOR_STRANGERS -> maker.cookie().isEmpty() && maker.preferons().isEmpty();
            case BY_LANGUAGE -> maker.language().equals(reader.language());
            case BY_COOKIE ->
                maker.cookie().equals(reader.cookie()) && maker.preferons().isEmpty();
            case BY_PREFERONS, PRODUCT -> maker.preferons().equals(reader.preferons());
            case PRIVATE, WITH_COOKIE -> false;
        };
    }
}
