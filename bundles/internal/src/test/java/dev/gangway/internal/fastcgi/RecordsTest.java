package dev.gangway.internal.fastcgi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.io.Bytes;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class RecordsTest {
    @Test
    void aWholeResponseIsOneRecordAndTheTwoThatEndIt() {
        assertBytes(
                Records.stdout(258, text("H"), List.of(text("a"), text(""), text("bc")), true),
                "01 06 0102 0004 0000 48616263  01 06 0102 0000 0000  01 03 0102 0008 0000 00000000 00 000000");
    }

    @Test
    void nothingToSendIsNoRecordSinceAnEmptyOneEndsTheResponse() {
        assertThat(Records.stdout(1, null, List.of(text("")), false)).isEmpty();
    }

    @Test
    void theOtherRecordsAreAsTheSpecificationDrawsThem() {
        assertBytes(List.of(Records.endRequest(2, Records.UNKNOWN_ROLE)), "01 03 0002 0008 0000 00000000 03 000000");
        assertBytes(List.of(Records.unknownType(200)), "01 0b 0000 0008 0000 c8 00000000000000");
        assertBytes(List.of(Records.values(Map.of("AB", "7"))), "01 0a 0000 0005 0000 02 01 4142 37");
        assertBytes(Records.stderr(1, text("e")), "01 07 0001 0001 0000 65");
    }

    @Property(seed = "3", tries = 40)
    void piecesOfAnySizeFillEachRecordButTheLast(@ForAll @Size(max = 4) List<@IntRange(max = 140_000) Integer> sizes)
            throws MalformedRecord {
        Random random = new Random(sizes.hashCode());
        List<ByteBuffer> pieces = new ArrayList<>();
        for (int size : sizes) {
            byte[] bytes = new byte[size + 3];
            random.nextBytes(bytes);
            pieces.add(ByteBuffer.wrap(bytes, 2, size));
        }
        byte[] body = Bytes.of(pieces).toArray();
        List<String> expected = new ArrayList<>();
        for (int at = 0; at < body.length; at += 65_535) {
            expected.add("6/1/" + HexFormat.of().formatHex(body, at, Math.min(at + 65_535, body.length)));
        }
        byte[] connection = Bytes.of(Records.stdout(1, null, pieces, false)).toArray();
        assertThat(RecordParserTest.parse(connection, 50_000)).isEqualTo(expected);
    }

    private static ByteBuffer text(String text) {
        return ByteBuffer.wrap(text.getBytes(UTF_8));
    }

    private static void assertBytes(List<ByteBuffer> buffers, String hex) {
        assertThat(HexFormat.of().formatHex(Bytes.of(buffers).toArray())).isEqualTo(hex.replace(" ", ""));
    }
}
