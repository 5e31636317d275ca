package dev.gangway.pgi.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.web.Header;
import dev.gangway.api.web.Headers;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PackedHeadersTest {
    private static final List<String> NAMES =
            List.of("ETag", "etag", "Etag", "Date", "X-XSS-Protection", "x-xss-protection", "X-Own", "a", "~!#");

    @Test
    void anyHeadersComeBackAsTheyWere() {
        Random random = new Random(1);
        for (int round = 0; round < 2_000; round++) {
            List<Header> list = new ArrayList<>();
            for (int left = random.nextInt(8); left > 0; left--) {
                StringBuilder value = new StringBuilder();
                random.ints(random.nextInt(6), 1, 256)
                        .map(octet -> octet == '\r' || octet == '\n' ? ':' : octet)
                        .forEach(value::appendCodePoint);
                list.add(new Header(NAMES.get(random.nextInt(NAMES.size())), value.toString()));
            }
            Headers headers = new Headers(list);
            assertThat(PackedHeaders.unpack(PackedHeaders.pack(headers))).isEqualTo(headers);
        }
    }

    @Test
    void aCompactHeadSaysWhatItSaidBefore() {
        HttpHead head = new HttpHead(
                200,
                Headers.of("Cache-Control", "max-age=60")
                        .with("ETag", "\"1\"")
                        .with("Vary", "Accept, pgi_preferons")
                        .with("Surrogate-Key", "a b")
                        .with("Proxy-Authenticate", "Basic"));
        List<Object> before = List.of(head.visible(), head.tags(), head.conditions(), head.varyAlone(), head.rules());
        int size = head.size();

        head.compact();

        assertThat(List.of(head.visible(), head.tags(), head.conditions(), head.varyAlone(), head.rules()))
                .isEqualTo(before);
        assertThat(head.visible().all("Vary")).containsExactly("Accept, Cookie");
        assertThat(head.size()).isLessThan(size / 4);
    }
}
