package dev.gangway.pgi.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Percent;
import dev.gangway.pgi.wire.Block;
import dev.gangway.pgi.wire.Position;
import dev.gangway.pgi.wire.SyntaxError;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.CharRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TelegramRequestTest {
    private static TelegramRequest parse(String verb, String value) throws SyntaxError {
        return TelegramRequest.parse(new Block.Line(new Key("pgi-telegram-" + verb), value));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            textBlock =
                    """
            Basket;                                         REQUEST; basket|*|*
            scope-session;                                  REQUEST; scope-session|*|*
            Porthole_This, SCOPE-SESSION basket;            SESSION; basket|shop|*
            scope-global,nest-only,porthole-all basket;     GLOBAL;  basket|*|p:page:page
            """)
    void strataChooseWhereItIsKept(String line, TelegramRequest.Scope scope, String name) throws SyntaxError {
        TelegramRequest request = parse("get", line);
        assertThat(request.scope()).isEqualTo(scope);
        assertThat(request.storedName(new Key("shop"), Position.root(new Key("page"))))
                .isEqualTo(name);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            textBlock =
                    """
            get; scope-page a;                  column 1 of
            get; nest-all,nest-only a;          column 10 of
            get; a=1;                           column 2 of
            set; scope-session a;               column 16 of
            del; '';                            column 1 of
            put; a=1;                           column 14 of
            """)
    void aMistakeHasItsColumn(String verb, String line, String message) {
        assertThatThrownBy(() -> parse(verb, line)).hasMessageStartingWith(message);
    }

    @Property(seed = "15")
    void anyBytesCanBeAValue(@ForAll @CharRange(from = 0, to = 0xff) String value) throws SyntaxError {
        assertThat(parse("set", "scope-session a=" + Percent.encode(value)).value())
                .contains(value);
    }
}
