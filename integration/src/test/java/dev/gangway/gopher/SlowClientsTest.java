package dev.gangway.gopher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Narrow;
import dev.gangway.testing.Server;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Clients that ask for large menus and do not read them. Together the replies are over the memory budget. */
class SlowClientsTest {
    private static final int CLIENTS = 8;
    private static final int LINES = 8_000;

    /** It is run for each request, so no two replies share their memory. A reply is more than a socket holds. */
    private static final String MAP = "#!/bin/sh\nyes " + "x".repeat(1_000) + " | head -n " + LINES + "\n";

    @ParameterizedTest
    @ValueSource(strings = {"/\r\n", "/\t$\r\n"})
    void theSlowestAreDroppedAndTheNewestIsServed(String request) {
        List<Wire> slow = new ArrayList<>();
        Gangway gangway = new Gangway(Holes.SETTINGS).with("hole/gophermap", MAP);
        try {
            ProcessBuilder serve = Server.gangwayCommand("serve", gangway.site().path());
            serve.environment().merge("GANGWAY_JAVA_OPTS", " -Xmx160m", String::concat);
            gangway.start(serve);
            for (int i = 0; i < CLIENTS; i++) {
                slow.add(new Wire(Narrow.socket(gangway.port("gopher"))).send(request));
                slow.get(i).line();
            }
            gangway.awaitLog("the memory budget", "is cut");
            assertThat(slow.get(CLIENTS - 1).rest().endsWith("\r\n.\r\n")).isTrue();
            assertThatThrownBy(slow.get(0)::rest).hasRootCauseInstanceOf(SocketException.class);
        } finally {
            slow.forEach(Wire::close);
            gangway.close();
        }
    }
}
