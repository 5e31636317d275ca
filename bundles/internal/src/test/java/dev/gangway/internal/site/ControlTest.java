package dev.gangway.internal.site;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.ProtocolException;
import java.util.HexFormat;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ControlTest {
    private static final String PURGE_ALL = "00000001" + "00000002" + "000000057075726765" + "000000052d2d616c6c";

    private final ByteArrayOutputStream sent = new ByteArrayOutputStream();

    @Test
    void aRequestAndItsAnswerHaveTheseBytes() throws IOException {
        Control.Answer answer = hearing("01" + "00000002c3a9").ask(List.of("purge", "--all"));

        assertThat(HexFormat.of().formatHex(sent.toByteArray())).isEqualTo(PURGE_ALL);
        assertThat(answer).isEqualTo(new Control.Answer(true, "é"));
    }

    @Test
    void everyShortenedRequestIsAnEndOfFile() {
        for (int length = 0; length < PURGE_ALL.length(); length += 2) {
            assertThatThrownBy(hearing(PURGE_ALL.substring(0, length))::next).isInstanceOf(EOFException.class);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0000000200000001",
                "0000000100000000",
                "0000000100000011",
                "0000000100000001ffffffff",
                "000000010000000101000001"
            })
    void anotherVersionOrASizeOutOfBoundsIsRefused(String hex) {
        assertThatThrownBy(hearing(hex)::next).isInstanceOf(ProtocolException.class);
    }

    @Property(seed = "6")
    void wordsArriveAsTheyWereSentEvenAByteAtATime(@ForAll @Size(min = 1, max = 16) List<String> words)
            throws IOException {
        sent.reset();
        hearing("0100000000").ask(words);
        InputStream trickle = new ByteArrayInputStream(sent.toByteArray()) {
            @Override
            public synchronized int read(byte[] bytes, int start, int length) {
                return super.read(bytes, start, Math.min(1, length));
            }

            @Override
            public synchronized int available() {
                return 0;
            }
        };

        assertThat(new Control(trickle, sent).next()).isEqualTo(words);
    }

    private Control hearing(String hex) {
        return new Control(new ByteArrayInputStream(HexFormat.of().parseHex(hex)), sent);
    }
}
