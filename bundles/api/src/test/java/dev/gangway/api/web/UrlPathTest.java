package dev.gangway.api.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UrlPathTest {
    @ParameterizedTest
    @CsvSource({"/,/", "//a///b,/a/b", "/a/./b/,/a/b/", "/a/b/..,/a/", "/a/..,/", "/a/.../.b,/a/.../.b"})
    void normalises(String path, String normal) {
        assertThat(UrlPath.normalise(path)).isEqualTo(normal);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "a", "/..", "/a/../../b", "/a\0"})
    void refuses(String path) {
        assertThatThrownBy(() -> UrlPath.normalise(path))
                .isInstanceOfSatisfying(
                        Failure.class, failure -> assertThat(failure.status()).isEqualTo(400));
    }

    @Test
    void aLinkStopsAtTheRoot() {
        assertThat(UrlPath.resolve("/a/../../b/")).isEqualTo("/b/");
    }

    @Property(seed = "3")
    void leavesNoDotSegment(@ForAll @Chars({'/', '.', 'a'}) String tail) {
        String normal = UrlPath.normalise("/a".repeat(tail.length() + 1) + tail);
        assertThat(normal + "/").startsWith("/").doesNotContain("/./", "/../");
        assertThat(normal).doesNotContain("//").isEqualTo(UrlPath.normalise(normal));
    }
}
