package dev.gangway.gopher.newgopher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.api.site.Listener;
import dev.gangway.gopher.model.AskForm;
import dev.gangway.gopher.serve.ClientConnection;
import dev.gangway.gopher.wire.DialectExchange;
import dev.gangway.gopher.wire.RequestLine;
import dev.gangway.internal.memory.MemoryBudget;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Optional;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class NewDialectTest {
    private static DialectExchange read(String address, boolean secure) throws UnknownHostException {
        InetSocketAddress peer = new InetSocketAddress(InetAddress.getByName(address), 70);
        ClientConnection client =
                new ClientConnection(Listener.NEWGOPHER, null, peer, peer, secure, MemoryBudget.HEAP.openUncut());
        return new NewDialect()
                .read(new RequestLine(List.of("/"), true, false), null, client, null)
                .join();
    }

    @Test
    void refusesPlainTextExceptOnLoopback() throws UnknownHostException {
        DialectExchange stranger = read("192.0.2.1", false);
        assertThatThrownBy(() -> stranger.answer(null).join()).hasMessageContaining("only over TLS");
        assertThat(stranger.allowsAnother()).isFalse();
        assertThat(List.of(read("192.0.2.1", true), read("127.0.0.1", false), read("::1", false)))
                .allMatch(DialectExchange::allowsAnother);
    }

    @Property(seed = "3")
    void readsAnyRangeBack(@ForAll int first, @ForAll int last) {
        Optional<Range> range = Range.parse(first + "-" + last);
        assertThat(range)
                .isEqualTo(
                        first < 0 || last < 0
                                ? Optional.empty()
                                : Optional.of(new Range(first, last, first == 0 && last == 0)));
    }

    @Test
    void anEditedFormGivesTheLinesThatAGopherPlusClientWouldSend() {
        AskForm form = AskForm.parse(
                List.of("Note: Hi", "Ask: Crew:", "Ask: Crew:", "AskL: Why?", "Select: Power:1", "ChooseF: Log"));
        assertThat(InteractiveItems.text(form))
                .isEqualTo("# Hi\nCrew: \nCrew: \nWhy?: \nPower (1 for yes, 0 for no): 1\n");
        assertThat(InteractiveItems.answers(form, "Why?: a: b\r\nCrew: Ada\nCrew:Bo\n"))
                .isEqualTo("Ada\nBo\n1\na: b\n1\n");
    }
}
