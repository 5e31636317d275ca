package dev.gangway.launcher.slots;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RoundRobinQueueTest {
    @Test
    void aNewcomerWaitsForOneItemOfEachLine() {
        RoundRobinQueue<Character, String> queue = new RoundRobinQueue<>();
        Stream.of("a1", "a2", "a3", "b1", "b2", "c1").forEach(item -> queue.add(item.charAt(0), item));

        assertThat(Stream.generate(queue::remove).limit(6)).containsExactly("a1", "b1", "c1", "a2", "b2", "a3");
    }
}
