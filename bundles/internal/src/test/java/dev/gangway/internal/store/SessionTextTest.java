package dev.gangway.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.store.Session;
import dev.gangway.api.text.Key;
import java.util.Map;
import java.util.Set;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SessionTextTest {
    @Test
    void spellsVersionOne() {
        Session session = new Session(
                Set.of(new Key("g-user-7"), new Key("G_Skin_Dark")),
                Map.of("basket", "3 apples", "a=b", "\u00ff\n", "", ""));
        String text = "g-skin-dark g-user-7 = a%3Db=%FF%0A basket=3%20apples";

        assertThat(SessionText.format(session)).isEqualTo(text);
        assertThat(SessionText.parse(text)).contains(session);
        assertThat(SessionText.format(Session.EMPTY)).isEmpty();
        assertThat(SessionText.parse("")).contains(Session.EMPTY);
    }

    @ParameterizedTest
    @ValueSource(strings = {" ", "a  b", "a ", "{\"user\":7}"})
    void refusesWhatItNeverWrites(String text) {
        assertThat(SessionText.parse(text)).isEmpty();
    }

    @Property(seed = "3")
    void anySessionComesBack(@ForAll("sessions") Session session) {
        assertThat(SessionText.parse(SessionText.format(session))).contains(session);
    }

    @Provide
    Arbitrary<Session> sessions() {
        Arbitrary<String> octets =
                Arbitraries.strings().withCharRange('\0', '\u00ff').ofMaxLength(12);
        Arbitrary<Key> keys = Arbitraries.strings()
                .withChars("aZ7-_")
                .ofMinLength(1)
                .ofMaxLength(6)
                .map(Key::new);
        return Combinators.combine(
                        keys.set().ofMaxSize(4),
                        Arbitraries.maps(octets, octets).ofMaxSize(4))
                .as(Session::new);
    }
}
