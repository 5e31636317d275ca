package dev.gangway.api.status;

import dev.gangway.api.text.Key;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/**
 * A porthole as it is now. The counts start again when it is replaced.
 *
 * @param source its file, or its class
 * @param mode a PGI mode, {@code template}, {@code portlet}, or {@code unknown} until it has negotiated
 * @param workers the processes that it has now
 * @param errors its last few failures, the newest last
 * @param stderr the last few lines that it wrote there, the newest last
 */
public record PortholeStatus(
        Key key,
        String source,
        String mode,
        int workers,
        long runs,
        long failures,
        Duration totalTime,
        Duration longestTime,
        List<String> sales,
        List<Remark> errors,
        List<Remark> stderr) {

    /** Something said at some time. The text is a script's: escape it. */
    public record Remark(Instant time, String text) {}
}
