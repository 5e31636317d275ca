package dev.gangway.faults;

import dev.gangway.api.text.Times;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Strikes a loaded site with every {@link Fault}, in an order that the seed chooses. docs/internals/testing.md has the long form.
 * The seed fixes the order and the sizes, but not how threads and processes interleave.
 */
class FaultTest {
    private static final long SEED = Long.getLong("faults.seed", 1);
    private static final Duration TIME =
            Times.parse(System.getProperty("faults.time", "0")).orElseThrow();

    private final Random random = new Random(SEED);

    @Test
    @Timeout(value = 1, unit = TimeUnit.DAYS)
    void withTheEmbeddedStore() throws IOException {
        endure(false, EnumSet.complementOf(EnumSet.of(Fault.RESTART_REDIS)));
    }

    /** The short form repeats only the faults in which the store plays a part. */
    @Test
    @Timeout(value = 1, unit = TimeUnit.DAYS)
    void withRedis() throws IOException {
        endure(
                true,
                TIME.isZero()
                        ? EnumSet.of(Fault.RESTART_REDIS, Fault.EXHAUST_DESCRIPTORS, Fault.KILL_DAEMON)
                        : EnumSet.allOf(Fault.class));
    }

    private void endure(boolean withRedis, Set<Fault> faults) throws IOException {
        List<Fault> struck = new ArrayList<>();
        try (Arena arena = new Arena(withRedis)) {
            arena.start();
            try (Crowd crowd = new Crowd(arena.nginx(), random)) {
                Audit audit = new Audit(arena);
                crowd.awaitRecovery();
                crowd.pauseFor(audit::takeBaseline);
                Instant end = Instant.now().plus(TIME.dividedBy(2));
                do {
                    List<Fault> order = new ArrayList<>(faults);
                    Collections.shuffle(order, random);
                    for (Fault fault : order) {
                        if (fault.endsTheDaemon()) {
                            crowd.pauseFor(audit::findNothingLeft);
                        }
                        crowd.awaitRecovery();
                        struck.add(fault);
                        crowd.expect(fault.harm);
                        fault.strike(arena, random);
                        crowd.awaitRecovery();
                    }
                } while (Instant.now().isBefore(end));
                String summary = crowd.finish();
                audit.findNothingLeft();
                System.out.println("seed " + SEED + ": after " + struck.size() + " faults, " + summary);
            } catch (AssertionError | IOException | RuntimeException e) {
                Path log = Files.writeString(Path.of("target/faults.log"), arena.gangway.log());
                throw new AssertionError("seed " + SEED + ", after " + struck + "; the daemon's log is in " + log, e);
            }
        }
    }
}
