package dev.gangway.internal.text;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;

/** Warnings about something that recurs with every request, and needs saying once. Any thread may call it. */
public final class WarnOnce {
    private static final int MOST_SUBJECTS = 1024;

    private final Logger log;

    /** Hashes, so that a long subject costs no more than a short one. */
    private final Set<Integer> said = ConcurrentHashMap.newKeySet();

    public WarnOnce(Logger log) {
        this.log = log;
    }

    /** Logs the first warning about {@code subject}. Past the most subjects, no more are logged. */
    public void warn(String subject, String causeAndRemedy) {
        if (said.size() < MOST_SUBJECTS && said.add(subject.hashCode())) {
            log.warn("{}: {} (this is logged once)", subject, causeAndRemedy);
        }
    }
}
