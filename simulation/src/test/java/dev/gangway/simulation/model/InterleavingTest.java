package dev.gangway.simulation.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.model.CacheModel.Delivery;
import java.util.EnumSet;
import java.util.Set;
import org.junit.jupiter.api.Test;

/**
 * Drives both kinds of caching through random interleavings. Nothing that was purged or has expired is served, nobody waits for ever, no
 * visitor gets another's response, and every charge to the memory budget is given back.
 */
class InterleavingTest {
    private static final long FIRST_SEED = Long.getLong("interleavings.seed", 1);
    private static final long SEEDS = Long.getLong("interleavings.count", 50);
    private static final int STEPS = 150;

    @Test
    void theCacheAgreesWithItsModel() {
        Set<Delivery> seen = EnumSet.noneOf(Delivery.class);
        for (long seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
            Simulation site = new Simulation();
            RandomScenario scenario = new RandomScenario(site, seed, seen::add);
            try (site) {
                scenario.run(STEPS);
            } catch (AssertionError | RuntimeException e) {
                throw new AssertionError(
                        "With -Dinterleavings.seed=%d: %s%nThe steps were:%n%s"
                                .formatted(seed, e.getMessage(), String.join("\n", scenario.steps())),
                        e);
            }
        }
        assertThat(seen)
                .as("the ways in which the scenarios got answers to visitors")
                .containsExactly(Delivery.values());
    }
}
