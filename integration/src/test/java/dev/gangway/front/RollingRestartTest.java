package dev.gangway.front;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Apache;
import dev.gangway.testing.Folder;
import dev.gangway.testing.FrontEnd;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Load;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Restarts, under a steady load of POSTs, behind the text that {@code gangway front} prints. No request may fail. */
class RollingRestartTest {
    private static final String ROUTE = "route = [{ path = '/', page = 'home' }]\n";

    @Test
    void twoNodesAreRestartedInTurn() {
        List<String> fastCgi = List.of("127.0.0.1:" + Server.freePort(), "127.0.0.1:" + Server.freePort());
        List<String> ajp = List.of("127.0.0.1:" + Server.freePort(), "127.0.0.1:" + Server.freePort());
        try (Gangway one = node(fastCgi.get(0), ajp.get(0));
                Gangway two = node(fastCgi.get(1), ajp.get(1));
                Nginx nginx = Nginx.with(port -> text("nginx", one, port, "fastcgi", fastCgi));
                Apache apache = Apache.with(port -> text("apache", one, port, "fastcgi", fastCgi));
                Apache overAjp = Apache.with(port -> text("apache", one, port, "ajp", ajp));
                Apache alone = Apache.with(port -> text("apache", one, port, "fastcgi", fastCgi.subList(0, 1)));
                Load load = new Load(post(nginx), post(nginx), post(apache), post(overAjp))) {
            assertThat(one.server().stop()).isZero();
            load.awaitMore();
            assertThat(alone.get("/").status()).isEqualTo(503);
            one.start();
            assertThat(alone.get("/").ok())
                    .as("as soon as its only node is back")
                    .isEqualTo("home");
            assertThat(two.server().stop()).isZero();
            load.awaitMore();
        }
    }

    /** A front end can try another node after a refusal, but not after a reset. */
    @Test
    void aConnectionThatComesAsTheNodeStopsIsAnsweredOrRefusedAndNeverReset() {
        int port = Server.freePort();
        try (Gangway node = node("127.0.0.1:" + port, "127.0.0.1:0")) {
            AtomicInteger answered = new AtomicInteger();
            ExecutorService threads = Executors.newCachedThreadPool();
            List<CompletableFuture<Void>> clients = Stream.generate(
                            () -> CompletableFuture.runAsync(() -> askUntilRefused(port, answered), threads))
                    .limit(16)
                    .toList();
            threads.shutdown();
            Patience.eventually(() -> assertThat(answered).hasValueGreaterThan(200));
            assertThat(node.server().stop()).isZero();
            clients.forEach(CompletableFuture::join);
        }
    }

    /** Asks for FCGI_GET_VALUES, the shortest exchange that there is, each time on a new connection. */
    private static void askUntilRefused(int port, AtomicInteger answered) {
        while (true) {
            try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
                socket.setSoTimeout(30_000);
                socket.getOutputStream().write(new byte[] {1, 9, 0, 0, 0, 0, 0, 0});
                assertThat(socket.getInputStream().readNBytes(8)).startsWith(1, 10);
                answered.incrementAndGet();
            } catch (ConnectException refused) {
                return;
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    @Test
    void behindSystemdsSocketAPostWaits() {
        try (Folder site = new Folder().write("portholes/home.html", "home")) {
            String socket = site.resolve("fcgi.sock").toString();
            site.write("gangway.toml", ROUTE + "listen.fastcgi = 'unix:" + socket + "'");
            // Like systemd, it holds the socket, and starts another daemon when one has ended.
            site.write(
                    "supervise",
                    """
                    #!/bin/sh
                    trap 'kill $!; wait $!; exit' TERM
                    while :; do sh -c 'LISTEN_PID=$$ exec "$@"' - "$@" & wait $!; done
                    """);
            ProcessBuilder command = Server.gangwayCommand("serve", site.path());
            List<String> words = new ArrayList<>(List.of(
                    "systemd-socket-activate",
                    "-E",
                    "JAVA_HOME",
                    "-E",
                    "GANGWAY_JAVA_OPTS",
                    "-l",
                    socket,
                    site.resolve("supervise").toString()));
            words.addAll(command.command());
            try (Server systemd = new Server(command.command(words)).awaitReady(() -> Files.exists(Path.of(socket)));
                    Nginx nginx =
                            Nginx.with(port -> Run.gangway("front", "nginx", site.path(), "--listen=127.0.0.1:" + port)
                                    .succeeds()
                                    .out());
                    Load load = new Load(post(nginx), post(nginx), post(nginx), post(nginx))) {
                ProcessHandle daemon = systemd.process().children().findFirst().orElseThrow();
                daemon.destroy();
                Patience.eventually(() -> assertThat(daemon.isAlive()).isFalse());
                load.awaitMore();
                assertThat(nginx.log()).doesNotContain("[error]");
            }
        }
    }

    private static Gangway node(String fastCgi, String ajp) {
        return new Gangway(ROUTE + "listen = { fastcgi = '" + fastCgi + "', ajp = '" + ajp + "' }\n" + AjpTalk.SETTINGS)
                .with("portholes/home.html", "home")
                .start();
    }

    private static String text(String frontEnd, Gangway node, int port, String protocol, List<String> nodes) {
        List<Object> words = new ArrayList<>(
                List.of("front", frontEnd, node.site().path(), "--listen=127.0.0.1:" + port, "--protocol=" + protocol));
        nodes.forEach(address -> words.add("--to=" + address));
        return Run.gangway(words.toArray()).succeeds().out();
    }

    private static Runnable post(FrontEnd frontEnd) {
        return () -> {
            Reply reply = frontEnd.client().post("/", "a=1");
            assertThat(reply.text()).as(() -> frontEnd.log()).isEqualTo("home");
        };
    }
}
