package dev.gangway.gopher.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.text.Octets;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The readers of lines and of period-terminated text, each fed whole and a byte at a time. */
class ReadersTest {
    private static RequestLine line(String sent, int pieceSize) {
        LineReader reader = new LineReader(4);
        pieces(sent, pieceSize).forEach(reader::wantsMoreAfter);
        return reader.line();
    }

    /** The text, and a bar after it if it has ended. */
    private static String text(String sent, int pieceSize) {
        DotTerminatedReader reader = new DotTerminatedReader();
        StringBuilder text = new StringBuilder();
        pieces(sent, pieceSize).forEach(piece -> text.append(ISO_8859_1.decode(reader.take(piece))));
        return text + (reader.hasEnded() ? "|" : "");
    }

    private static List<ByteBuffer> pieces(String octets, int size) {
        List<ByteBuffer> pieces = new ArrayList<>();
        for (int at = 0; at < octets.length(); at += size) {
            pieces.add(ByteBuffer.wrap(Octets.bytes(octets), at, Math.min(size, octets.length() - at)));
        }
        return pieces;
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 1000})
    void readsALine(int size) {
        assertThat(line("abcd\r\nnext", size)).isEqualTo(new RequestLine(List.of("abcd"), true, false));
        assertThat(line("abcde\t+\n", size)).isEqualTo(new RequestLine(List.of("abcd", "+"), true, true));
        assertThat(line("\t\377\t", size)).isEqualTo(new RequestLine(List.of("", "\377", ""), false, false));
        assertThat(line("a\rb\r\n", size).isGarbled()).isTrue();
        assertThat(line("\t".repeat(20) + "\n", size).overlong()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 1000})
    void readsTextUpToItsPeriod(int size) {
        assertThat(text(".\r\nmore", size)).isEqualTo("|");
        assertThat(text("a\r\n\r\n..\r\n.b\n.\n", size)).isEqualTo("a\n\n..\n.b\n|");
        assertThat(text("a.\r\n.\r\r\nb\rc", size)).isEqualTo("a.\n.\r\nb\rc");
    }

    @Provide
    Arbitrary<String> octets() {
        return Arbitraries.strings().withChars("a.\t\r\n\0").ofMaxLength(30);
    }

    @Property(seed = "1992")
    void howTheBytesArriveMakesNoDifference(@ForAll("octets") String sent) {
        assertThat(line(sent, 1)).isEqualTo(line(sent, 1000));
        assertThat(text(sent, 1)).isEqualTo(text(sent, 1000));
    }
}
