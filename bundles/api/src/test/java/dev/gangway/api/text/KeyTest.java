package dev.gangway.api.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyTest {
    @Test
    void foldsCaseAndUnderscore() {
        assertThat(new Key("PGI_Mode-2")).isEqualTo(new Key("pgi-mode_2")).hasToString("pgi-mode-2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "a b", "a.b", "caf\u00e9", "\u212a"})
    void refusesOtherCharacters(String text) {
        assertThatThrownBy(() -> new Key(text)).hasMessageContaining("is not a key");
    }
}
