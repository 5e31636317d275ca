package dev.gangway.internal.fastcgi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.api.io.Bytes;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecordParserTest {
    private static final HexFormat HEX = HexFormat.of();

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    01 01 0001 0008 00 00 0001010000000000                  | 1/1/0001010000000000
                    01 04 0001 0000 00 00                                   | 4/1/
                    01 05 fffe 0003 05 00 616263 0000000000                 | 5/65534/616263
                    01 05 0001 0000 02 ff 9999 01 ff 0000 0001 00 00 80     | 5/1/ 255/0/80
                    01 05 0001 0001 01 00 61 00 01 05 0001 0002 00 00 62    | 5/1/61
                    01 05 0001 00                                           | ''
                    """)
    void findsTheSameRecordsWholeAndAByteAtATime(String input, String records) throws MalformedRecord {
        byte[] bytes = HEX.parseHex(input.replace(" ", ""));
        assertThat(String.join(" ", parse(bytes, bytes.length))).isEqualTo(records);
        assertThat(String.join(" ", parse(bytes, 1))).isEqualTo(records);
    }

    @ParameterizedTest
    @CsvSource({"47, 71", "00, 0", "010400010000000002, 2"})
    void refusesAnotherVersionAtItsFirstByte(String input, int version) {
        assertThatThrownBy(() -> parse(HEX.parseHex(input), 1))
                .isInstanceOf(MalformedRecord.class)
                .hasMessageContaining("version " + version + ",");
    }

    @Property(seed = "1")
    void givesBackWhatWasFramed(
            @ForAll @Size(max = 6) List<byte[]> contents,
            @ForAll @IntRange(max = 255) int padding,
            @ForAll @IntRange(min = 1, max = 300) int step)
            throws MalformedRecord {
        ByteArrayOutputStream connection = new ByteArrayOutputStream();
        for (byte[] content : contents) {
            connection.writeBytes(
                    new byte[] {1, 5, 0, 7, (byte) (content.length >> 8), (byte) content.length, (byte) padding, 0});
            connection.writeBytes(content);
            connection.writeBytes(new byte[padding]);
        }
        assertThat(parse(connection.toByteArray(), step))
                .isEqualTo(contents.stream()
                        .map(content -> "5/7/" + HEX.formatHex(content))
                        .toList());
    }

    @Property(seed = "2")
    void treatsAnyBytesAlikeHoweverTheyAreSplit(
            @ForAll @Size(max = 80) List<@IntRange(max = 2) Integer> noise,
            @ForAll @IntRange(min = 1, max = 9) int step) {
        byte[] bytes = new byte[noise.size() + 1];
        bytes[0] = 1;
        IntStream.range(0, noise.size())
                .forEach(i -> bytes[i + 1] = noise.get(i).byteValue());
        assertThat(outcome(bytes, step)).isEqualTo(outcome(bytes, bytes.length));
    }

    private static String outcome(byte[] bytes, int step) {
        try {
            return parse(bytes, step).toString();
        } catch (MalformedRecord e) {
            return e.getMessage();
        }
    }

    /** Each record as TYPE/ID/CONTENT. */
    static List<String> parse(byte[] bytes, int step) throws MalformedRecord {
        List<String> records = new ArrayList<>();
        RecordParser parser = new RecordParser((type, id, content) -> records.add(
                type + "/" + id + "/" + HEX.formatHex(Bytes.of(List.of(content)).toArray())));
        for (int at = 0; at < bytes.length; at += step) {
            parser.parse(ByteBuffer.wrap(bytes, at, Math.min(step, bytes.length - at)));
        }
        return records;
    }
}
