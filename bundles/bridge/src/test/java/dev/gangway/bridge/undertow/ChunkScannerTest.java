package dev.gangway.bridge.undertow;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import java.nio.ByteBuffer;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;

class ChunkScannerTest {
    /** How many bytes belong to the body, or -1 if it has not ended. */
    private static int scan(String input, int step) {
        ChunkScanner scanner = new ChunkScanner();
        ByteBuffer all = ByteBuffer.wrap(Octets.bytes(input));
        int end = 0;
        for (int from = 0; from < input.length() && !scanner.hasEnded(); from += step) {
            end = scanner.scan(all.position(Math.min(input.length(), from + step)), from);
        }
        return scanner.hasEnded() ? end : -1;
    }

    private static String chunked(List<byte[]> chunks, int lie) {
        StringBuilder body = new StringBuilder();
        for (byte[] chunk : chunks) {
            body.append("%x;n=v\r\nx%sx\r\n".formatted(chunk.length + 2 + lie, new String(chunk, ISO_8859_1)));
        }
        return body + "0\r\nSum: 1\r\n\r\n";
    }

    @Property(seed = "1", tries = 200)
    void aBodyEndsWhereItEndsHoweverItIsSplit(
            @ForAll @Size(max = 5) List<byte[]> chunks, @ForAll @IntRange(min = 1, max = 50) int step) {
        String body = chunked(chunks, 0);
        assertThat(scan(body + "GET / HTTP/1.1\r\n", step)).isEqualTo(body.length());
        assertThat(scan(body.substring(0, body.length() - 1), step)).isEqualTo(-1);
    }

    @Property(seed = "1", tries = 200)
    void aChunkThatIsAByteOffItsSizeIsRefused(@ForAll byte[] chunk, @ForAll boolean longer) {
        assertThatThrownBy(() -> scan(chunked(List.of(chunk), longer ? -1 : 1), 7))
                .isInstanceOf(Failure.class)
                .hasMessageContaining("not as long as its size");
    }
}
