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
                        "n tag news", new Purge.Tag(new Key("news")),
                        "n porthole clock", new Purge.Porthole(new Key("clock")),
                        "n all", new Purge.All())
                .forEach((text, purge) -> {
                    assertThat(new PurgeMessage("n", purge).format()).isEqualTo(text);
                    assertThat(PurgeMessage.parse(text)).isEqualTo(new PurgeMessage("n", purge));
                });
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "n", "n tag", "n tag a.b", "n tag a b", "n route news"})
    void whatIsNotUnderstoodDropsEverything(String text) {
        assertThat(PurgeMessage.parse(text).purge()).isEqualTo(new Purge.All());
    }
}
