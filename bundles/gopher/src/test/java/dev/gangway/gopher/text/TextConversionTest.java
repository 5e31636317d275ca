package dev.gangway.gopher.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.text.Octets;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TextConversionTest {
    private static final Charset CP437 = Charset.forName("cp437");

    private static String convert(String octets, Charset legacy) {
        return new String(LegacyTextTransform.convert(Octets.bytes(octets), legacy), UTF_8);
    }

    private static String saved(String text, Charset charset) {
        return new String(text.getBytes(charset), ISO_8859_1);
    }

    private static String inPieces(TransformedBody.Transform transform, byte[] bytes, int size) {
        StringBuilder out = new StringBuilder();
        for (int at = 0; at < bytes.length; at += size) {
            out.append(
                    ISO_8859_1.decode(transform.apply(ByteBuffer.wrap(bytes, at, Math.min(size, bytes.length - at)))));
        }
        return out.append(ISO_8859_1.decode(transform.finish())).toString();
    }

    @ParameterizedTest
    @CsvSource({
        "cp437, ╔══╗",
        "cp437, ╚╝",
        "cp437, ┌─┐",
        "cp437, ─┐ ═╗",
        "cp437, ░▒▓█",
        "koi8-r, Всё идёт",
        "windows-1251, Привет",
        "Shift_JIS, こんにちは",
        "windows-1252, »Gruß«",
        "windows-1252, “CAFÉ”"
    })
    void readsLegacyTextThatHappensToHoldUtf8Sequences(String charset, String text) {
        assertThat(convert(saved(text, Charset.forName(charset)), Charset.forName(charset)))
                .isEqualTo(text);
    }

    @Test
    void aStrayByteCostsOnlyItself() {
        assertThat(convert(Octets.of("café ") + "\351", Utf8.DEFAULT_LEGACY)).isEqualTo("café é");
        assertThat(convert(Octets.of("привет") + "\260" + Octets.of("мир"), CP437))
                .isEqualTo("привет░мир");
        assertThat(convert(Octets.of("café ✓\r\n") + saved("╔╗", CP437), CP437)).isEqualTo("café ✓\r\n╔╗");
    }

    @Test
    void anEndlessLineIsNotCutWithinACharacter() {
        String line = "a" + "€".repeat(20_000);
        assertThat(convert(Octets.of(line), CP437)).isEqualTo(line);
    }

    @Property(seed = "437")
    void anyBytesBecomeUtf8HoweverTheyAreSplit(@ForAll byte[] bytes) {
        String whole = new String(LegacyTextTransform.convert(bytes, CP437), ISO_8859_1);
        assertThat(Utf8.isValid(whole)).isTrue();
        assertThat(Utf8.isValid(Utf8.repair(new String(bytes, ISO_8859_1)))).isTrue();
        assertThat(inPieces(new LegacyTextTransform(CP437), bytes, 1)).isEqualTo(whole);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void aMarkedTextBecomesPlainUtf8HoweverItIsSplit(String charset) {
        byte[] marked = "\uFEFFsmörgås 🐿".getBytes(Charset.forName(charset));
        for (int size : List.of(1, 3, 100)) {
            assertThat(inPieces(new ByteOrderMarkFilter(true), marked, size)).isEqualTo(Octets.of("smörgås 🐿"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "\357", "\357\273", "\357\273a", "\377\376binary"})
    void whatHasNoMarkIsLeftAlone(String octets) {
        assertThat(inPieces(new ByteOrderMarkFilter(false), Octets.bytes(octets), 1))
                .isEqualTo(octets);
    }
}
