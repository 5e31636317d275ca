package dev.gangway.internal.text;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class MemoTest {
    private final Memo<String> memo = new Memo<>(name -> name + "!", String::length);

    @Test
    void onlyAShortNameIsRemembered() {
        String longName = "x".repeat(41);

        assertThat(memo.get("short")).isSameAs(memo.get("short"));
        assertThat(memo.get(longName)).isEqualTo(longName + "!").isNotSameAs(memo.get(longName));
    }

    @Test
    void namesWithOneHashCodeKeepTheirOwnResults() {
        assertThat("Aa").hasSameHashCodeAs("BB");

        assertThat(memo.get("Aa") + memo.get("BB") + memo.get("Aa")).isEqualTo("Aa!BB!Aa!");
    }
}
