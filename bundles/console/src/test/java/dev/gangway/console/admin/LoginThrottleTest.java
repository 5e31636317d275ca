package dev.gangway.console.admin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.text.IpAddresses;
import dev.gangway.console.admin.LoginThrottle.Outcome;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LoginThrottleTest {
    private long now;
    private final LoginThrottle throttle = new LoginThrottle(() -> now);

    @Test
    void pastTheLimitEvenTheRightPasswordLearnsNothingUntilTheWindowHasPassed() {
        useUp("192.0.2.1");

        assertThat(attempt("192.0.2.1", "right")).isEqualTo(Outcome.THROTTLED);
        assertThat(attempt("192.0.2.2", "right")).isEqualTo(Outcome.RIGHT);
        now += LoginThrottle.WINDOW.toNanos();
        assertThat(attempt("192.0.2.1", "right")).isEqualTo(Outcome.RIGHT);
    }

    @Test
    void oneOldPasswordRepeatedLocksNobodyOut() {
        assertThat(attempt("192.0.2.1", "old")).isEqualTo(Outcome.WRONG);
        assertThat(IntStream.range(0, 50).mapToObj(i -> attempt("192.0.2.1", "old")))
                .containsOnly(Outcome.WRONG_AGAIN);
        assertThat(attempt("192.0.2.1", "right")).isEqualTo(Outcome.RIGHT);
    }

    @Test
    void anOperatorsLoginDoesNotRenewAGuessersAllowance() {
        for (int i = 0; i < LoginThrottle.GUESSES; i++) {
            attempt("127.0.0.1", "right");
            attempt("127.0.0.1", "guess " + i);
        }

        assertThat(attempt("127.0.0.1", "another")).isEqualTo(Outcome.THROTTLED);
    }

    @Test
    void addressesThatOneUserCanChooseFromAreOneClient() {
        useUp("127.0.0.1");
        useUp("2001:db8::1");

        assertThat(attempt("127.9.9.9", "another")).isEqualTo(Outcome.THROTTLED);
        assertThat(attempt("2001:db8::2", "another")).isEqualTo(Outcome.THROTTLED);
    }

    @Test
    void aCrowdOfAddressesHasABoundedAllowanceAndLeavesLoopbackItsOwn() {
        long tried = IntStream.range(0, 5_000)
                .filter(i -> attempt("10.0." + i / 256 + "." + i % 256, "guess " + i) == Outcome.WRONG)
                .count();

        assertThat(tried).isEqualTo(LoginThrottle.MOST_CLIENTS + LoginThrottle.GUESSES);
        assertThat(attempt("127.0.0.1", "right")).isEqualTo(Outcome.RIGHT);
    }

    private void useUp(String address) {
        assertThat(IntStream.range(0, LoginThrottle.GUESSES).mapToObj(i -> attempt(address, "guess " + i)))
                .containsOnly(Outcome.WRONG);
    }

    private Outcome attempt(String address, String password) {
        return throttle.attempt(IpAddresses.parse(address).orElseThrow(), password, () -> password.equals("right"));
    }
}
