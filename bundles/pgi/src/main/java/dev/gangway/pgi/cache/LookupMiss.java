package dev.gangway.pgi.cache;

/** The reasons for a miss that lie in the cache's own state, and not in a policy's rules. */
public enum LookupMiss implements Miss.Reason {
    ABSENT(
            "it was not in the cache",
            "if its URL differs between visitors, use the route's ignore-query or a narrower vary; otherwise state a longer lifetime, or raise limits.cache"),
    OTHER_VARIANT("only other variants of it were in the cache", "have its Vary header name only what it depends on"),
    STALE("it was stale", "state a longer max-age, or add stale-while-revalidate"),
    REVALIDATED(
            "it was stale, and has not changed",
            "state a longer max-age in place of no-cache, or add stale-while-revalidate"),
    OUTDATED(
            "it was purged, its file changed or its lifetime ran out while it was being made",
            "purge it less often, or state a lifetime that is longer than it takes to make");

    private final String explanation;
    private final String remedy;

    LookupMiss(String explanation, String remedy) {
        this.explanation = explanation;
        this.remedy = remedy;
    }

    @Override
    public String explanation() {
        return explanation;
    }

    @Override
    public String remedy() {
        return remedy;
    }
}
