package dev.gangway.internal.site;

/** A connection's place in its client's count for {@code limits.client-connections}. Run {@code release} once, as it closes. */
public record ConnectionPermit(Verdict verdict, Runnable release) {
    /** For a connection that is not counted. */
    public static final ConnectionPermit FREE = new ConnectionPermit(Verdict.SERVE, () -> {});

    /** What to do with the connection. */
    public enum Verdict {
        SERVE,
        /** Answer its request with {@link #REFUSAL}, and close. */
        REFUSE,
        /** Close it at once. Its client has many refusals waiting already, and must not fill the listener with more. */
        CLOSE
    }

    public static final String REFUSAL = "its client is over limits.client-connections";
}
