package dev.gangway.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Redis;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Two nodes that share a Redis, behind one nginx upstream that takes them in turn. */
class ClusterTest {
    private static final Redis REDIS = new Redis("--user", "site", "on", ">hunter2", "~*", "&*", "+@all");
    private static final String STORE = "store.redis = \"redis://site:hunter2@127.0.0.1:" + REDIS.port() + "\"";
    private static final Gangway ONE = Desk.with(STORE);
    private static final Gangway TWO = Desk.with(STORE);
    private static Nginx nginx;

    @BeforeAll
    static void start() {
        ONE.start();
        REDIS.start();
        TWO.start();
        nginx = new Nginx(
                "upstream nodes { server %s; server %s; }".formatted(ONE.address("fastcgi"), TWO.address("fastcgi")),
                """
                location / {
                    include /etc/nginx/fastcgi_params;
                    fastcgi_param SSO_USER $http_x_signed_in;
                    fastcgi_pass nodes;
                    add_header X-Node $upstream_addr always;
                }
                """);
    }

    @BeforeEach
    void awaitRedis() {
        for (Gangway node : List.of(ONE, TWO)) {
            Patience.eventually(() -> assertThat(node.get("/?motd").ok()).startsWith("motd="));
        }
    }

    @AfterAll
    static void stop() {
        Nginx front = nginx;
        try (REDIS;
                ONE;
                TWO;
                front) {
            assertThat(ONE.log() + TWO.log()).contains("Connection refused").doesNotContain("hunter2");
            assertThat(ONE.site().resolve("state/store")).doesNotExist();
        }
    }

    @Test
    void bothNodesSeeASessionAndAGlobalTelegram() {
        Client visitor = nginx.client();
        visitor.get("/?note=milk&motd=hello").ok();
        visitor.get("/?add=g-user-7").ok();

        List<Reply> replies = List.of(visitor.get("/?note&motd"), visitor.get("/?note&motd"));
        assertThat(replies).extracting(Reply::ok).containsOnly("note=milk motd=hello [g-user-7]");
        assertThat(replies).extracting(reply -> reply.header("X-Node")).doesNotHaveDuplicates();
    }

    @Test
    void aUsersSessionsAreEndedOnBothNodes() {
        List<Client> visitors = List.of(nginx.client(), nginx.client(), nginx.client());
        visitors.get(0).get("/?add=g-user---41nn").ok();
        visitors.get(1).get("/?add=g-user---41nn").ok();
        visitors.get(2).get("/?add=g-user-ann").ok();

        assertThat(Run.gangway("sessions", ONE.site().path(), "--end-user", "Ann")
                        .succeeds()
                        .out())
                .isEqualTo("Ended 2 sessions of Ann.\n");
        assertThat(visitors.stream()
                        .map(visitor -> visitor.get("/").ok() + visitor.get("/").ok()))
                .containsExactly("[][]", "[][]", "[g-user-ann][g-user-ann]");
    }

    /** The header stands in for a front end's sign-in. Each pair of requests reaches both nodes. */
    @Test
    void aSessionBelongsToTheUserWhomTheFrontEndNames() {
        String settings = ONE.site().read("gangway.toml");
        List.of(ONE, TWO).forEach(node -> node.edit("identity.user = 'SSO_USER'\n" + settings));
        try {
            Client shared = nginx.client();
            Client home = nginx.client();
            Client bobs = nginx.client();
            shared.get("/?note=payslip", "X-Signed-In: eve").ok();
            home.get("/?note=milk", "X-Signed-In: eve").ok();
            bobs.get("/?note=rope", "X-Signed-In: bob").ok();

            assertThat(notes(shared, "eve")).containsOnly("note=payslip [g-user-eve]");
            Client next = nginx.client();
            next.cookies().putAll(shared.cookies());
            assertThat(notes(next, "bob")).containsOnly("note=None [g-user-bob]");
            assertThat(notes(next, "")).containsOnly("note=None []");

            assertThat(Run.gangway("sessions", TWO.site().path(), "--end-user", "eve")
                            .succeeds()
                            .out())
                    .isEqualTo("Ended 2 sessions of eve.\n");
            assertThat(notes(shared, "eve")).containsOnly("note=None [g-user-eve]");
            assertThat(notes(home, "eve")).containsOnly("note=None [g-user-eve]");
            assertThat(notes(bobs, "bob")).containsOnly("note=rope [g-user-bob]");
        } finally {
            List.of(ONE, TWO).forEach(node -> node.edit(settings));
        }
    }

    private static List<String> notes(Client browser, String user) {
        List<Reply> replies = Stream.generate(() -> browser.get("/?note", "X-Signed-In: " + user))
                .limit(2)
                .toList();
        assertThat(replies).extracting(reply -> reply.header("X-Node")).doesNotHaveDuplicates();
        return replies.stream().map(Reply::ok).toList();
    }

    @Test
    void aPurgeOnOneNodeReachesTheOther() {
        String cached = TWO.get("/news").ok();
        assertThat(TWO.get("/news").ok()).isEqualTo(cached);

        ONE.get("/?purge=news").ok();
        Patience.eventually(() -> assertThat(TWO.get("/news").ok()).isNotEqualTo(cached));
    }

    @Test
    void aVisitorWithNoSessionCostsNoRoundTrip() {
        REDIS.cli("CONFIG", "RESETSTAT");
        for (String page : List.of("/", "/", "/news", "/news", "/?note")) {
            nginx.get(page, "Cookie: other=1; gangway=not-an-id").ok();
        }
        assertThat(REDIS.commands()).isEmpty();
    }

    @Test
    void withRedisDownOnlyVisitorsWithASessionAreRefused() {
        Client visitor = nginx.client();
        visitor.get("/?add=g-user-8").ok();

        REDIS.kill();
        try {
            for (int node = 0; node < 2; node++) {
                Reply refusal = visitor.get("/");
                assertThat(refusal.status()).isEqualTo(503);
                assertThat(refusal.text()).doesNotContain("Redis", "[");
            }
            assertThat(List.of(nginx.get("/").ok(), nginx.get("/").ok())).containsOnly("[]");
            String cached = ONE.get("/news").ok();
            assertThat(ONE.get("/?purge=news").status()).isIn(200, 503);
            assertThat(ONE.get("/news").ok()).isNotEqualTo(cached);
            TWO.awaitLog("Redis at 127.0.0.1:" + REDIS.port(), "cannot be used");
        } finally {
            REDIS.start();
        }
        awaitRedis();
        assertThat(List.of(visitor.get("/").ok(), visitor.get("/").ok())).containsOnly("[g-user-8]");
        // The node makes up for the purge that it could not send.
        Patience.eventually(() -> assertThat(REDIS.commands()).containsKey("publish"));
    }

    @Test
    void checkFindsMistakesWithoutTouchingRedisOrShowingThePassword() {
        try (Gangway site = Desk.with("store.redis = \"redis://:hunter2@127.0.0.1:99999\"")) {
            assertThat(Run.gangway("check", site.site().path()).out())
                    .contains("store.redis is not a Redis address", "1 error")
                    .doesNotContain("hunter2");
        }
        REDIS.cli("CONFIG", "RESETSTAT");
        Run.gangway("render", ONE.site().path(), "/?motd=inspected").succeeds();
        assertThat(REDIS.commands()).isEmpty();
    }
}
