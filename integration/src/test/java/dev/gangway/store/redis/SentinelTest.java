package dev.gangway.store.redis;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.store.Desk;
import dev.gangway.testing.Client;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Two nodes, a primary, a replica and three real sentinels, with TLS and passwords throughout. */
class SentinelTest {
    private static final String LOGIN = "store.redis = 'rediss://site:redis-s3cret@/2'\n";

    private final Deque<AutoCloseable> started = new ArrayDeque<>();
    private final Folder folder = keep(new Folder());
    private final String tls =
            """
            bind 127.0.0.1
            port 0
            tls-auth-clients no
            tls-replication yes
            tls-cert-file %1$s/cert.pem
            tls-key-file %1$s/key.pem
            tls-ca-cert-file %1$s/cert.pem
            """
                    .formatted(folder.path());

    @AfterEach
    void stop() throws Exception {
        while (!started.isEmpty()) {
            started.pop().close();
        }
    }

    @Test
    void nodesFollowAFailover() {
        Run.of(("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=redis -addext"
                                + " subjectAltName=IP:127.0.0.1 -out %1$s/cert.pem -keyout %1$s/key.pem")
                        .formatted(folder.path())
                        .split(" ", -1))
                .succeeds();
        List<Integer> ports =
                Stream.generate(Server::freePort).distinct().limit(7).toList();
        int first = ports.get(0);
        int second = ports.get(1);
        Server primary = server(first, "");
        server(second, "replicaof 127.0.0.1 " + first);
        Patience.eventually(
                () -> assertThat(cli(first, "admin", "INFO", "replication")).contains("state=online"));
        ports.subList(2, 5).forEach(port -> sentinel(port, first));
        // The first that the nodes know of is down, and the second watches alone and never learns of a failover.
        start(
                ports.get(5),
                "sentinel monitor main 127.0.0.1 " + first + " 9\nsentinel auth-pass main wrong",
                "--sentinel");
        String store = LOGIN
                + "store.ca-file = '%s'\nstore.primary = 'main'\nstore.sentinels = ['127.0.0.1:%d', '127.0.0.1:%d', %s]"
                        .formatted(
                                folder.resolve("cert.pem"),
                                ports.get(6),
                                ports.get(5),
                                ports.subList(2, 5).stream()
                                        .map(port -> "'rediss://:sentinel%2Ds3cret@127.0.0.1:" + port + "'")
                                        .collect(joining(", ")));
        Gangway one = keep(Desk.with(store)).start();
        Gangway two = keep(Desk.with(store))
                .with("portholes/leak.cgi", "#!/bin/sh\nprintf 'Status: 200 sentinel-s3cret redis-s3cret\\n\\n'")
                .start();
        awaitPrimary(first, one, two);
        Client visitor = one.client();
        visitor.get("/?add=g-user-7").ok();
        String cookie = "Cookie: gangway=" + visitor.cookies().get("gangway");
        assertPurgeTravels(one, two);
        Patience.eventually(() -> assertThat(cli(second, "admin", "-n", "2", "KEYS", "*session:*"))
                .isNotEmpty());
        for (int port : ports.subList(2, 5)) {
            Patience.eventually(() -> assertThat(cli(port, "sentinel-s3cret", "SENTINEL", "CKQUORUM", "main"))
                    .startsWith("OK 3"));
        }

        // The old primary goes on taking writes for some seconds, so only the sentinels can tell.
        Patience.eventually(() -> assertThat(cli(ports.get(2), "sentinel-s3cret", "SENTINEL", "FAILOVER", "main"))
                .isEqualTo("OK"));
        awaitPrimary(second, one, two);
        primary.kill();

        assertThat(two.get("/", cookie).ok()).isEqualTo("[g-user-7]");
        assertPurgeTravels(one, two);
        assertThat(new Operator(one).metric("gangway_store_sentinels_up")).isEqualTo(4);
        one.awaitLog("the sentinel at 127.0.0.1:" + ports.get(6), "Connection refused");
        two.edit(two.site().read("gangway.toml").replace("page = \"news\"", "page = \"leak\""));
        assertThat(new Operator(two).shell("trace /news")).contains("200 (secret) (secret)");
        assertThat(one.log() + new Operator(one).shell("status")).doesNotContain("s3cret");
    }

    @Test
    void checkFindsHalfASetting() {
        Map.of(
                        "store.sentinels = ['a:1']", "store.sentinels needs store.primary",
                        "store.primary = 'main'", "store.primary needs store.sentinels",
                        "store.primary = 'main'\nstore.sentinels = [':s3cret@a:99999']",
                                "one of store.sentinels is not an address")
                .forEach((settings, words) -> {
                    folder.write("gangway.toml", "listen.http = 0\n" + settings);
                    assertThat(Run.gangway("check", folder.path()).out())
                            .contains(words)
                            .doesNotContain("s3cret");
                });
    }

    private static void awaitPrimary(int port, Gangway... nodes) {
        for (Gangway node : nodes) {
            Patience.eventually(() -> assertThat(new Operator(node).shell("status"))
                    .containsPattern("store +Redis at 127.0.0.1:" + port));
        }
    }

    private static void assertPurgeTravels(Gangway from, Gangway to) {
        String cached = to.get("/news").ok();
        from.get("/?purge=news").ok();
        Patience.eventually(() -> assertThat(to.get("/news").ok()).isNotEqualTo(cached));
    }

    private Server server(int port, String more) {
        return start(
                port,
                """
                save ""
                repl-diskless-sync-delay 0
                requirepass admin
                masterauth admin
                user site on >redis-s3cret ~gangway:* &gangway:* +@all -@dangerous
                """
                        + more);
    }

    private void sentinel(int port, int primary) {
        start(
                port,
                "requirepass sentinel-s3cret\nsentinel monitor main 127.0.0.1 " + primary
                        + " 2\nsentinel auth-pass main admin",
                "--sentinel");
    }

    private Server start(int port, String settings, String... flags) {
        folder.write(
                port + "/redis.conf",
                tls + "tls-port " + port + "\ndir " + folder.resolve("" + port) + "\n" + settings + "\n");
        ProcessBuilder command = new ProcessBuilder(
                "redis-server", folder.resolve(port + "/redis.conf").toString());
        command.command().addAll(List.of(flags));
        return keep(new Server(command)).awaitPort(port);
    }

    private String cli(int port, String password, String... words) {
        ProcessBuilder command = new ProcessBuilder(
                "redis-cli", "--tls", "--cacert", folder.resolve("cert.pem").toString(), "-p", "" + port);
        command.command().addAll(List.of(words));
        command.environment().put("REDISCLI_AUTH", password);
        return Run.of(command).succeeds().out().strip();
    }

    private <T extends AutoCloseable> T keep(T thing) {
        started.push(thing);
        return thing;
    }
}
