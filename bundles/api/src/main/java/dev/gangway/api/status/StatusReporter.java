package dev.gangway.api.status;

import java.util.List;
import java.util.Optional;
import org.osgi.annotation.versioning.ConsumerType;

/** A service by which a bundle tells of its state: in {@code gangway status}, the console, the metrics and health. */
@ConsumerType
public interface StatusReporter {
    /** Any thread may ask, several times a second. It must not wait for anything. */
    Report report();

    /**
     * What it has to tell now.
     *
     * @param topic the name of its row in the status, such as {@code memory}
     * @param summary that row, for people
     * @param trouble why some requests are failing now, if they are. Health is then {@code degraded}.
     */
    record Report(String topic, String summary, List<Metric> metrics, Optional<String> trouble) {}
}
