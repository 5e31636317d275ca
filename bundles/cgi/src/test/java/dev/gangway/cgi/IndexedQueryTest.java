package dev.gangway.cgi;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IndexedQueryTest {
    @Test
    void splitsDecodesAndEscapes() {
        assertThat(IndexedQuery.arguments("a+b%20c+%3D%2B%ff+x-y+%24(z);"))
                .containsExactly("a", "b c", "=+\u00ff", "x-y", "\\$\\(z\\)\\;");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "a=b", "-s", "a+-d", "a+%2Dd", "%20-d", "a++b", "a+", "a%00"})
    void givesNoneAtAll(String query) {
        assertThat(IndexedQuery.arguments(query)).isEmpty();
    }

    @Test
    void boundsTheWords() {
        assertThat(IndexedQuery.arguments("a" + "+a".repeat(1023))).hasSize(1024);
        assertThat(IndexedQuery.arguments("a" + "+a".repeat(1024))).isEmpty();
    }
}
