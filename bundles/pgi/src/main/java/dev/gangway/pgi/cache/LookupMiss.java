package dev.gangway.pgi.cache;

/** The reasons for a miss that lie in the cache's own state, and not in a policy's rules. */
public enum LookupMiss implements Miss.Reason {
    ABSENT("it was not in the cache"),
    OTHER_VARIANT("only other variants of it were in the cache"),
    STALE("it was stale"),
    REVALIDATED("it was stale, and has not changed"),
    OUTDATED("it was purged, its file changed or its lifetime ran out while it was being made");

    private final String explanation;

    LookupMiss(String explanation) {
        this.explanation = explanation;
    }

    @Override
    public String explanation() {
        return explanation;
    }
}
