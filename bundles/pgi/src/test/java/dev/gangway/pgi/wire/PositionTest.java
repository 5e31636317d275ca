package dev.gangway.pgi.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.text.Key;
import java.util.List;
import org.junit.jupiter.api.Test;

class PositionTest {
    private static Position position(String root, String name, int ordinal, String key, String value) {
        Arguments arguments = new Arguments(List.of(new Position.Argument(new Key("n"), value)));
        return Position.root(new Key(root))
                .child(new Key("side"), 2, new Key("bar"), List.of())
                .child(new Key(name), ordinal, new Key(key), arguments);
    }

    @Test
    void spellsOutItsPlace() {
        Position position = position("Lay_Out", "r-main", 13, "news", "a/b c");
        assertThat(position.path()).isEqualTo("lay-out/side/r-main");
        assertThat(position.id()).isEqualTo("p-2-13");
        assertThat(position.encode())
                .isEqualTo("pgi-path=lay-out%2Fside%2Fr-main&pgi-key=news&pgi-id=p-2-13&n=a%2Fb%20c");
    }

    /** "an" and "c0" have one hash, so only {@code equals} keeps their products apart. */
    @Test
    void twoAreEqualOnlyIfTheyTellTheSame() {
        assertThat(position("an", "an", 1, "an", "an"))
                .isEqualTo(position("an", "an", 1, "an", "an"))
                .hasSameHashCodeAs(position("an", "an", 1, "an", "an"))
                .isNotIn(
                        position("c0", "an", 1, "an", "an"),
                        position("an", "c0", 1, "an", "an"),
                        position("an", "an", 2, "an", "an"),
                        position("an", "an", 1, "c0", "an"),
                        position("an", "an", 1, "an", "c0"));
    }
}
