package dev.gangway.pgi.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import java.nio.ByteBuffer;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BlockParserTest {
    /** The pairs, and after a bar what was left unread. It must be the same whole and a byte at a time. */
    private static String parse(String wire) {
        String whole = parse(wire, wire.length());
        assertThat(parse(wire, 1)).isEqualTo(whole);
        return whole;
    }

    private static String parse(String wire, int pieceSize) {
        BlockParser parser = new BlockParser(200, 300);
        for (int at = 0; at < wire.length(); at += pieceSize) {
            ByteBuffer piece = ByteBuffer.wrap(Octets.bytes(wire), at, Math.min(pieceSize, wire.length() - at));
            if (parser.feed(piece)) {
                return show(parser.block()) + "|" + wire.substring(piece.position());
            }
        }
        return "waiting";
    }

    private static String show(Block block) {
        return block.lines().stream()
                .map(line -> line.key() + "=" + (line.wasDiscarded() ? "(discarded)" : line.value()))
                .collect(joining(","));
    }

    @Test
    void takesEveryLineEnd() {
        assertThat(parse("A: 1\r\nB: 2\r\n\r\nbody")).isEqualTo("a=1,b=2|body");
        assertThat(parse("A: 1\nB: 2\n\n\nbody")).isEqualTo("a=1,b=2|\nbody");
        assertThat(parse("A: 1\rB: 2\r\r\nbody")).isEqualTo("a=1,b=2|\nbody");
        assertThat(parse("A: 1\rB: 2\n\r\nbody")).isEqualTo("a=1,b=2|body");
    }

    @Test
    void aBareCrEndsTheBlockAtOnceOnlyAfterABareCr() {
        assertThat(parse("A: 1\r\r")).isEqualTo("a=1|");
        assertThat(parse("A: 1\r\n\r")).isEqualTo("waiting");
        assertThat(parse("A: 1\n\rbody")).isEqualTo("a=1|body");
    }

    @Test
    void foldsKeysAndSkipsBlanksAfterTheColon() {
        assertThat(parse("PGI_Mode:wide\nX-Y: \t a: b\nEmpty:\n\n")).isEqualTo("pgi-mode=wide,x-y=a: b,empty=|");
    }

    @Test
    void aContinuationIsDroppedWhereverItStands() {
        assertThat(parse("Con\r\n tent: wi\n\t  de \r bar\n\n")).isEqualTo("content=wide bar|");
    }

    @ParameterizedTest
    @ValueSource(strings = {"\n", "nonsense\n\n", "a b: c\n\n", ": c\n\n", " a: b\n\n", "a: \0\n\n"})
    void refusesNonsense(String wire) {
        assertThatThrownBy(() -> parse(wire)).isInstanceOf(Failure.class);
    }

    @Test
    void theLimitCountsEveryByte() {
        assertThat(parse("a: " + "x".repeat(195) + "\n\n")).endsWith("x|");
        assertThatThrownBy(() -> parse("a: " + "x".repeat(196) + "\n\n")).hasMessageContaining("limits.response-head");
    }

    @Test
    void telegramRequestsHaveMoreRoomAndPastItLoseOnlyTheirValues() {
        String set = "PGI_Telegram-Set: a=";

        assertThat(parse(set + "x".repeat(470) + "\n\n")).endsWith("x|");
        assertThat(parse(set + "x".repeat(9_000) + "\n " + "y".repeat(900) + "\n" + set + "1\n\nrest"))
                .isEqualTo("pgi-telegram-set=(discarded),pgi-telegram-set=a=1|rest");
    }

    @Test
    void aResponseCannotUseTheRoomOfTelegrams() {
        String set = "PGI-Telegram-Set: a=" + "x".repeat(300) + "\n";

        for (String wire : List.of(set + "a: 1\n\n", "a: 1\n" + set, set + "Content-Length: 1", set.repeat(50))) {
            assertThatThrownBy(() -> parse(wire)).hasMessageContaining("limits.response-head");
        }
    }

    @Test
    void writesFoldedKeysAndCrlf() {
        Block block = new Block(List.of(new Block.Line(new Key("REQUEST_METHOD"), "GET")));
        assertThat(ISO_8859_1.decode(block.encode()).toString()).isEqualTo("request-method: GET\r\n\r\n");
    }

    @Property(seed = "11")
    void readsWhatIsWrittenWithAnyLineEndAndFold(
            @ForAll("blocks") Block block, @ForAll("ends") String end, @ForAll @IntRange(min = 1, max = 4) int fold) {
        String wire = ISO_8859_1.decode(block.encode()).toString().replace("\r\n", end);
        int at = Math.min(fold, wire.indexOf(':'));
        assertThat(parse(wire.substring(0, at) + end + " \t" + wire.substring(at) + "rest"))
                .isEqualTo(show(block) + "|rest");
    }

    @Provide
    Arbitrary<String> ends() {
        return Arbitraries.of("\r", "\n", "\r\n");
    }

    @Provide
    Arbitrary<Block> blocks() {
        Arbitrary<Key> keys = Arbitraries.strings()
                .withChars("aZ9-_")
                .ofMinLength(1)
                .ofMaxLength(8)
                .map(Key::new);
        Arbitrary<String> values =
                Arbitraries.strings().withCharRange('!', '\u00ff').ofMaxLength(20);
        return Combinators.combine(keys, values)
                .as(Block.Line::new)
                .list()
                .ofMinSize(1)
                .ofMaxSize(5)
                .map(Block::new);
    }
}
