package dev.gangway.api.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TraceParentTest {
    private static final String TRACE = "4bf92f3577b34da6a3ce929d0e0e4736";
    private static final String IDS = "-" + TRACE + "-00f067aa0ba902b7-";

    @ParameterizedTest
    @ValueSource(strings = {"00" + IDS + "01", "01" + IDS + "00", "01" + IDS + "00-more"})
    void theTraceIdIsTaken(String header) {
        assertThat(TraceParent.traceId(header)).contains(TRACE);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "ff" + IDS + "01",
                "00" + IDS + "01-more",
                "01" + IDS + "01more",
                "00" + IDS + "0A",
                "00" + IDS + "01, 00" + IDS + "01",
                "00-" + TRACE + "-0000000000000000-01",
                "00-00000000000000000000000000000000-00f067aa0ba902b7-01"
            })
    void aMalformedHeaderHasNone(String header) {
        assertThat(TraceParent.traceId(header)).isEmpty();
    }

    @Test
    void nothingButAnIdReachesTheLog() {
        Random random = new Random(1);
        for (int i = 0; i < 5000; i++) {
            StringBuilder header = new StringBuilder("01" + IDS + "01");
            header.setCharAt(random.nextInt(header.length()), (char) random.nextInt(256));
            assertThat(TraceParent.traceId(header.toString()).orElse(TRACE)).matches("[0-9a-f]{32}");
        }
    }
}
