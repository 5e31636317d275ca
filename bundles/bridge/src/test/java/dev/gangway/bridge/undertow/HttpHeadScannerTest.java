package dev.gangway.bridge.undertow;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.undertow.util.HeaderMap;
import io.undertow.util.HttpString;
import java.nio.ByteBuffer;
import java.util.Random;
import org.junit.jupiter.api.Test;

class HttpHeadScannerTest {
    @Test
    void whatUndertowWouldChangeIsKeptHoweverTheHeadIsSplit() {
        String head = "GET http://a/b;c?d=% HTTP/1.1\r\nX-A: one\r\nx-a:  \"b   c\"  \r\nX-B: d e\r\n\r\n";
        Random random = new Random(1);
        for (int round = 0; round < 200; round++) {
            HttpHeadScanner scanner = new HttpHeadScanner();
            StringBuilder shown = new StringBuilder();
            while (shown.length() < head.length()) {
                int end = Math.min(head.length(), shown.length() + 1 + random.nextInt(1 + round));
                ByteBuffer read = ByteBuffer.allocate(100)
                        .put(head.substring(shown.length(), end).getBytes(ISO_8859_1));
                assertThat(scanner.scan(read, 0)).isEqualTo(read.position());
                shown.append(ISO_8859_1.decode(read.flip()));
            }
            HttpString name = new HttpString("X-A");
            HeaderMap parsed = new HeaderMap().add(name, "one").add(name, "\"b c\"");
            scanner.spaced.restore(parsed);

            assertThat(shown).startsWith("GET /xxxxxxxxxxx?xxx HTTP/1.1\r\n");
            assertThat(scanner.wholeUrl()).contains("http://a/b;c");
            assertThat(scanner.query()).isEqualTo("d=%");
            assertThat(parsed.eachValue(name)).containsExactly("one", "\"b   c\"");
        }
    }

    @Test
    void aRunOfSpacesAndTheEndOfTheHeadAreFoundAtEveryOffset() {
        for (int before = 1; before <= 24; before++) {
            for (int after = 1; after <= 24; after++) {
                String value = "a".repeat(before) + "  " + "\u00a0".repeat(after);
                String head = "GET / HTTP/1.1\r\nX-A: " + value + "\r\n\r\n";
                ByteBuffer read = ByteBuffer.allocate(200).put((head + "the body follows").getBytes(ISO_8859_1));
                HttpHeadScanner scanner = new HttpHeadScanner();
                HeaderMap parsed = new HeaderMap().add(new HttpString("X-A"), value.replace("  ", " "));

                assertThat(scanner.scan(read, 0)).isEqualTo(head.length());
                scanner.spaced.restore(parsed);

                assertThat(parsed.getFirst("X-A")).isEqualTo(value);
            }
        }
    }
}
