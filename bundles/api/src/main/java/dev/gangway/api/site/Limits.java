package dev.gangway.api.site;

import java.time.Duration;

/** {@code [limits]}. Sizes are in bytes. */
public record Limits(
        int requestHead,
        long requestBody,
        long spool,
        int responseHead,
        int fragment,
        int page,
        int depth,
        int includes,
        int processes,
        int queue,
        int connections,
        long cache,
        int sessions,
        int sessionSize,
        int selector) {

    /** How long a client has to send the head of a request. */
    public static final Duration HEAD_TIME = Duration.ofSeconds(10);

    /** How long a client may fall silent in the middle of a body, or leave a response unread. */
    public static final Duration STALL_TIME = Duration.ofSeconds(60);

    public static final Limits DEFAULT = new Limits(
            64 << 10,
            1L << 30,
            8L << 30,
            64 << 10,
            16 << 20,
            64 << 20,
            16,
            2_000,
            256,
            1_024,
            10_000,
            256L << 20,
            100_000,
            64 << 10,
            4 << 10);
}
