package dev.gangway.pgi.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.pgi.load.CircuitBreaker.Outcome;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class CircuitBreakerTest {
    private final List<String> events = new ArrayList<>();
    private long now = -5_000_000_000L;
    private final CircuitBreaker breaker = new CircuitBreaker(() -> now, events::add);

    private void pass(int seconds) {
        now += Duration.ofSeconds(seconds).toNanos();
    }

    private void call(Outcome outcome, long... inputs) {
        for (long input : inputs) {
            now++;
            CircuitBreaker.Permit permit = breaker.acquire(input);
            now++;
            permit.end(outcome);
        }
    }

    private void assertRefuses(long input) {
        assertThatThrownBy(() -> breaker.acquire(input)).hasMessageContaining("breaker is open");
    }

    @Test
    void oneSlowInputIsRefusedAlone() {
        call(Outcome.TIMED_OUT, 1, 1, 1);
        assertRefuses(1);
        for (int i = 0; i < 10; i++) {
            pass(4);
            call(Outcome.TIMED_OUT, 1);
        }
        assertThat(breaker.state()).isEqualTo(new CircuitBreaker.State(false, 1, 1));
        call(Outcome.ANSWERED, 2);
        assertRefuses(1);
    }

    @Test
    void oneProbeAtATimeFindsTheRecovery() {
        call(Outcome.TIMED_OUT, 1, 2, 3, 4);
        CircuitBreaker.Permit probe = breaker.acquire(5);
        pass(10);
        assertRefuses(6);
        probe.end(Outcome.TIMED_OUT);
        assertRefuses(6);
        pass(1);
        call(Outcome.NOT_TRIED, 6);
        assertThat(breaker.state().open()).isTrue();
        call(Outcome.ANSWERED, 6);
        assertThat(breaker.state().open()).isFalse();
        assertThat(events)
                .containsExactly(
                        "it timed out on 4 inputs in a row, and its breaker has opened",
                        "it answers again, and its breaker has closed");
    }

    @Test
    void inputsThatWereAnsweredPassUntilOneOfThemTimesOut() {
        call(Outcome.ANSWERED, 101, 102);
        call(Outcome.TIMED_OUT, 1, 2, 3, 4, 5);
        assertRefuses(6);
        call(Outcome.TIMED_OUT, 101);
        assertRefuses(102);
    }

    @Test
    void timeoutsThatALaterAnswerOvertookDoNotOpenItForAll() {
        List<CircuitBreaker.Permit> slow =
                LongStream.range(1, 20).mapToObj(breaker::acquire).toList();
        call(Outcome.ANSWERED, 100);
        slow.forEach(permit -> permit.end(Outcome.TIMED_OUT));
        assertThat(breaker.state().isAnyOpen()).isFalse();
    }

    @Test
    void whatItRemembersIsBoundedAndExpires() {
        for (long input = 1; input < 2000; input++) {
            call(Outcome.TIMED_OUT, input, input, input);
            call(Outcome.ANSWERED, -1);
        }
        assertThat(breaker.state().openInputs()).isEqualTo(256);
        call(Outcome.TIMED_OUT, 3001, 3002, 3003, 3004);
        assertThat(breaker.state().open()).isTrue();
        pass(300);
        assertThat(breaker.state().isAnyOpen()).isFalse();
    }
}
