package dev.gangway.gopher;

import static dev.gangway.testing.Folder.io;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Checkout;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Both listeners as a public hole has them: on port 70, as another user, behind a proxy, and with a rate for each client. */
class PublicPortTest {
    private static final String ADDRESS =
            "127.0.17." + ThreadLocalRandom.current().nextInt(2, 255);
    private static final String PROXY = "127.0.0.2";
    private static final String STRANGER = "127.0.0.3";

    /** Only root can open port 70 and become another user. Anyone else tests the rest. */
    private static final boolean ROOT = System.getProperty("user.name").equals("root");

    private static final Gangway GANGWAY = new Gangway(
                    """
                    %s
                    [listen]
                    gopher = "%s:%d"
                    newgopher = "%2$s:%d"
                    trusted-proxies = ["%s"]
                    [limits]
                    client-rate = "2/d"
                    [gopher]
                    root = "hole"
                    """
                            .formatted(
                                    ROOT ? "[daemon]\nuser = \"nobody\"" : "",
                                    ADDRESS,
                                    ROOT ? 70 : 0,
                                    ROOT ? 71 : 0,
                                    PROXY))
            .with("hole/who.cgi", "#!/bin/sh\necho \"$(id -un) serves $REMOTE_ADDR\"\n");

    @BeforeAll
    static void start() {
        // The checkout may lie where nobody but root can read it.
        Path install = GANGWAY.site().resolve("install");
        Run.of("cp", "-r", Checkout.DISTRIBUTION.toString(), install.toString()).succeeds();
        ProcessBuilder command = Server.gangwayCommand("serve", GANGWAY.site().path());
        List<String> words = new ArrayList<>(command.command());
        words.set(0, install.resolve("bin/gangway").toString());
        GANGWAY.start(command.command(words));
    }

    @AfterAll
    static void stop() {
        GANGWAY.close();
    }

    private static String ask(String listener, String from, byte[] header) {
        try (Wire wire =
                new Wire(io(() -> new Socket(ADDRESS, GANGWAY.port(listener), InetAddress.getByName(from), 0)))) {
            return wire.send(header).send("/who.cgi\r\n").stopSending().rest();
        }
    }

    private static byte[] version1(String client) {
        return "PROXY TCP4 %s %s 4000 70\r\n".formatted(client, ADDRESS).getBytes(UTF_8);
    }

    private static byte[] version2(String client) {
        return io(() -> ByteBuffer.allocate(28)
                .put("\r\n\r\n\0\r\nQUIT\n".getBytes(UTF_8))
                .putInt(0x2111_000c)
                .put(InetAddress.getByName(client).getAddress())
                .put(InetAddress.getByName(ADDRESS).getAddress())
                .putShort((short) 4000)
                .putShort((short) 70)
                .array());
    }

    /** The clients' addresses are loopback ones, since New Gopher serves no others without TLS. */
    @ParameterizedTest
    @CsvSource({"gopher, 127.9.1.1, 127.9.1.2", "newgopher, 127.9.2.1, 127.9.2.2"})
    void eachClientBehindTheProxyHasItsOwnAddressAndRate(String listener, String client, String other) {
        String user = ROOT ? "nobody" : System.getProperty("user.name");
        assertThat(ask(listener, PROXY, version1(client))).endsWith(user + " serves " + client + "\n");
        assertThat(ask(listener, PROXY, version2(client))).endsWith(user + " serves " + client + "\n");
        assertThat(ask(listener, PROXY, version1(client)))
                .contains("Try again later")
                .doesNotContain("serves");
        assertThat(ask(listener, PROXY, version1(other))).endsWith(user + " serves " + other + "\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"gopher", "newgopher"})
    void nobodyElseIsBelieved(String listener) {
        assertThat(ask(listener, STRANGER, version1("127.9.3.1")))
                .doesNotContain("127.9.3.1")
                .containsPattern("Selector not found|Try again later");
    }
}
