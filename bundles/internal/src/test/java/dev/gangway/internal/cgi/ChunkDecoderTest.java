package dev.gangway.internal.cgi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChunkDecoderTest {
    @ParameterizedTest
    @ValueSource(strings = {"3\r\nabc\r\n0\r\n\r\n", "1;x=y\na\n02 \r\nbc\r\n0\r\nTrailer: 1\r\n\r\nmore"})
    void decodes(String chunks) {
        assertThat(decode(chunks, chunks.length())).isEqualTo("abc");
        assertThat(decode(chunks, 1)).isEqualTo("abc");
    }

    @ParameterizedTest
    @ValueSource(strings = {"<html>\n", "-1\r\n", "\r\n", "ffffffffffffffff\r\n", "be brief\n", "42\n", "abc", ""})
    void passesOnABodyThatIsNoChunksAtAll(String text) {
        assertThat(decode(text, 1)).isEqualTo(text);
        assertThat(decode(text, text.length())).isEqualTo(text);
    }

    @ParameterizedTest
    @ValueSource(strings = {"1\r\na\r\n<html>\n", "1\r\nab\r\n", "1\r\na\r\nffffffffffffffff\r\n", "2\r\na"})
    void refuses(String text) {
        assertThatThrownBy(() -> decode(text, 1)).isInstanceOf(BadOutput.class);
    }

    @Test
    void boundsALine() {
        assertThatThrownBy(() -> decode("1\na\n1;" + "x".repeat(2000), 1)).isInstanceOf(BadOutput.class);
    }

    @Property(seed = "9112", tries = 100)
    void undoesAnyChunking(@ForAll List<byte[]> pieces) {
        List<String> data = pieces.stream()
                .limit(5)
                .filter(piece -> piece.length > 0)
                .map(piece -> new String(piece, ISO_8859_1))
                .toList();
        String chunks = data.stream()
                        .map(piece -> "%x\r\n%s\r\n".formatted(piece.length(), piece))
                        .collect(joining()) + "0\r\n\r\n";

        assertThat(decode(chunks, 1)).isEqualTo(decode(chunks, chunks.length())).isEqualTo(String.join("", data));
    }

    private static String decode(String chunks, int pieceSize) {
        ChunkDecoder decoder = new ChunkDecoder();
        StringBuilder data = new StringBuilder();
        for (int at = 0; at < chunks.length(); at += pieceSize) {
            data.append(ISO_8859_1.decode(decoder.accept(ISO_8859_1.encode(chunks.substring(at, at + pieceSize)))));
        }
        return decoder.hasEnded()
                ? data.toString()
                : data.append(ISO_8859_1.decode(decoder.finish())).toString();
    }
}
