package dev.gangway.backend.message;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.api.io.Bytes;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.DataFormatException;
import java.util.zip.GZIPOutputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class GzipDecoderTest {
    @Property(seed = "1")
    void whatTheJdkCompressesComesBackHoweverItIsSplit(
            @ForAll @Size(max = 4) List<byte[]> members,
            @ForAll @IntRange(min = 1, max = 300) int step,
            @ForAll @IntRange(min = 1, max = 500) int repeats)
            throws Exception {
        ByteArrayOutputStream plain = new ByteArrayOutputStream();
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        for (byte[] member : members) {
            try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
                for (int i = 0; i < repeats; i++) {
                    out.write(member);
                    plain.write(member);
                }
            }
        }
        assertThat(inflate(packed.toByteArray(), step)).isEqualTo(plain.toByteArray());
    }

    @Test
    void everyOptionalFieldIsSkippedAndTheChecksumIsChecked() throws Exception {
        String member =
                "1f8b081e000000000003" + "0200abcd" + "6e00" + "6300" + "0000" + "4b0400" + "43beb7e8" + "01000000";
        assertThat(inflate(HexFormat.of().parseHex(member), 1)).asString(UTF_8).isEqualTo("a");
        assertThatThrownBy(() -> inflate(HexFormat.of().parseHex(member.replace("43be", "43bf")), 1))
                .hasMessageContaining("checksum");
    }

    private static byte[] inflate(byte[] packed, int step) throws DataFormatException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (GzipDecoder decoder = new GzipDecoder()) {
            for (int at = 0; at < packed.length; at += step) {
                ByteBuffer input = ByteBuffer.wrap(packed, at, Math.min(step, packed.length - at));
                for (ByteBuffer piece = decoder.inflate(input); piece.hasRemaining(); piece = decoder.inflate(input)) {
                    assertThat(piece.remaining()).isLessThanOrEqualTo(GzipDecoder.PIECE);
                    out.writeBytes(Bytes.of(List.of(piece)).toArray());
                }
            }
            assertThat(decoder.isWhole()).isTrue();
        }
        return out.toByteArray();
    }
}
