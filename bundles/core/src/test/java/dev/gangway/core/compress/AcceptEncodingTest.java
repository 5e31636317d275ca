package dev.gangway.core.compress;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AcceptEncodingTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "gzip",
                "gzip, deflate, br, zstd",
                "deflate, gzip",
                "GZip",
                "x-gzip",
                "*",
                "br;q=1.0, gzip ; Q=0.001",
                "gzip;q=1.0,deflate;q=0.6,identity;q=0.3",
                "gzip, *;q=0"
            })
    void theseWantGzip(String header) {
        assertThat(AcceptEncoding.wantsGzip(header)).isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "identity",
                "br, deflate",
                "gzip;q=0",
                "gzip; q=0.000, *",
                "*;q=0",
                "gzipped",
                "not-gzip",
                "gzip;q=2",
                "gzip;q=",
                "gzip;q=0.5, identity"
            })
    void theseDoNot(String header) {
        assertThat(AcceptEncoding.wantsGzip(header)).isFalse();
    }

    @Test
    void otherCodingsAndRubbishNeverChangeTheAnswer() {
        Random random = new Random(7);
        String rubbish = "abq=;.01 \t\"\u00ff";
        for (int round = 0; round < 3000; round++) {
            boolean wanted = random.nextBoolean();
            List<String> members = new ArrayList<>(List.of(wanted ? "gzip" : "gzip;q=0"));
            for (int i = random.nextInt(5); i > 0; i--) {
                StringBuilder member = new StringBuilder();
                random.ints(random.nextInt(9), 0, rubbish.length()).forEach(at -> member.append(rubbish.charAt(at)));
                members.add(member.toString());
            }
            Collections.shuffle(members, random);
            String header = String.join(random.nextBoolean() ? "," : " , ", members);
            assertThat(AcceptEncoding.wantsGzip(header)).as(header).isEqualTo(wanted);
        }
    }
}
