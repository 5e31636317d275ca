package dev.gangway.pgi.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.text.Key;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ResponseBlockTest {
    private static ResponseBlock read(String key, String... values) {
        return ResponseBlock.of(new Block(Stream.of(values)
                .map(value -> new Block.Line(new Key(key), value))
                .toList()));
    }

    @Test
    void anEmptyLocationIsNoRedirect() {
        assertThat(read("location", "").status()).isEqualTo(200);
        assertThat(read("location", "/a").status()).isEqualTo(302);
    }

    @Test
    void theLastTypeCountsUnlessItIsEmpty() {
        assertThat(read("content-type", "text/plain", "text/html").headers().all("content-type"))
                .containsExactly("text/html");
        assertThat(read("content-type", "text/plain", "").headers().list()).isEmpty();
    }
}
