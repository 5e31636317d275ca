package dev.gangway.internal.memory;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class InternerTest {
    private final Interner<String> interner = new Interner<>(String::length);

    @Test
    void onlyTheSharedInstanceIsFree() {
        String first = interner.intern("ab".repeat(2));
        String second = "ab".repeat(2);
        assertThat(interner.intern(second)).isSameAs(first);
        assertThat(interner.costOf(first)).isZero();
        assertThat(interner.costOf(second)).isEqualTo(4);
    }

    @Test
    void aLargeValueIsChargedToItsHolder() {
        assertThat(interner.costOf(interner.intern("x".repeat(2_000)))).isEqualTo(2_000);
    }

    @Test
    void onlyAFewValuesAreFree() {
        List<String> held = IntStream.range(0, 1_000)
                .mapToObj(n -> interner.intern("v" + n))
                .toList();
        assertThat(held).filteredOn(value -> interner.costOf(value) == 0).hasSize(256);
    }
}
