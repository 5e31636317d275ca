package dev.gangway.core.admission;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** What is remembered when a flood has brought far more addresses than there is room for. */
class ClientMemoryTest {
    private static final int A_SECOND = 1000;

    private final Clients clients = new Clients();

    private boolean isKnown(String name, double now) {
        return clients.rank(name, 0, 0, now).standing() == Clients.Standing.KNOWN;
    }

    @Test
    void aRegularAndEachWhoComesBackAfterThreeSecondsAreStillKnown() {
        for (int page = 0; page < 5; page++) {
            clients.answered("regular", 0, 0);
        }
        int forgotten = 0;
        for (int i = 0; i < 60 * A_SECOND; i++) {
            double now = (double) i / A_SECOND;
            clients.answered("client " + i, now, now);
            if (i % 100 == 0 && i >= 3 * A_SECOND && !isKnown("client " + (i - 3 * A_SECOND), now)) {
                forgotten++;
            }
        }
        assertThat(forgotten).isZero();
        assertThat(isKnown("regular", 60)).isTrue();
    }
}
