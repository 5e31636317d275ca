package dev.gangway.api.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ByteRangeTest {
    @ParameterizedTest
    @CsvSource({
        "bytes=0-0,0,1",
        "bytes=2-,2,8",
        "bytes=-3,7,3",
        "bytes=-99,0,10",
        "bytes=5-99,5,5",
        "bytes=10-,10,0",
        "bytes=-0,10,0"
    })
    void readsARangeOfTenBytes(String header, long start, long length) {
        assertThat(ByteRange.parse(header, 10)).contains(new ByteRange(start, length));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "bytes=-", "bytes=5-2", "bytes=0-1,3-4", "lines=1-2", "bytes=99999999999999999999-"})
    void ignoresWhatItCannotServe(String header) {
        assertThat(ByteRange.parse(header, 10)).isEmpty();
    }

    @Property(seed = "5")
    void staysInsideTheFile(
            @ForAll @IntRange(max = 20) int first,
            @ForAll @IntRange(max = 20) int more,
            @ForAll @IntRange(max = 20) int size) {
        ByteRange range =
                ByteRange.parse("bytes=" + first + "-" + (first + more), size).orElseThrow();
        assertThat(range.length())
                .isEqualTo(IntStream.rangeClosed(first, first + more)
                        .filter(i -> i < size)
                        .count());
    }
}
