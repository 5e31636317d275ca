package dev.gangway.store.redis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.store.Purge;
import dev.gangway.api.text.Key;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PurgeMessageTest {
    @Test
    void spellsVersionOne() {
        Map.of(
                        "n tag news",
                        new Purge.Tag(new Key("news")),
                        "n porthole clock",
                        new Purge.Porthole(new Key("clock")),
                        "n tag News_1",
                        new Purge.Tag("News_1", false),
                        "n text-tag node%3A1%20%0A",
                        new Purge.Tag("node:1 \n", false),
                        "n soft-tag news",
                        new Purge.Tag("news", true),
                        "n url h%2Fa%20b%3Fq%3D%2541",
                        new Purge.Url("h", "/a b?q=%41"),
                        "n url %2F",
                        new Purge.Url("", "/"),
                        "n prefix h%2Fblog%2F20",
                        new Purge.Prefix("h", "/blog/20"),
                        "n all",
                        new Purge.All())
                .forEach((text, purge) -> {
                    assertThat(new PurgeMessage("n", purge).format()).isEqualTo(text);
                    assertThat(PurgeMessage.parse(text)).isEqualTo(new PurgeMessage("n", purge));
                });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "n", "n tag", "n tag a.b", "n tag a b", "n route news", "n url nowhere", "n prefix nowhere"})
    void whatIsNotUnderstoodDropsEverything(String text) {
        assertThat(PurgeMessage.parse(text).purge()).isEqualTo(new Purge.All());
    }
}
