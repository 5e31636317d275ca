package dev.gangway.store.redis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.store.Purge;
import dev.gangway.api.store.SessionId;
import dev.gangway.api.store.Store;
import dev.gangway.internal.store.Quota;
import dev.gangway.store.StoreContract;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Redis;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The contract, and what only a store across a network has to get right. */
class RedisContractTest extends StoreContract {
    @RegisterExtension
    static final Redis REDIS = new Redis();

    @TempDir
    static Path states;

    private final String prefix = UUID.randomUUID() + ":";

    @Override
    protected Store open() {
        return healthy(node(REDIS.url()));
    }

    @Override
    protected List<Store> nodes() {
        return List.of(store, open(), open());
    }

    @Test
    void keysAreThoseOfVersionOne() {
        store.create(id, ANN).join();
        store.setTelegram("motd", "hello").join();
        store.purge(NEWS).join();
        String session = prefix + "v1:session:" + id.hash();

        assertThat(REDIS.cli("KEYS", prefix + "*").lines())
                .containsExactlyInAnyOrder(
                        session, prefix + "v1:sessions", prefix + "v1:telegrams", prefix + "v1:nodes");
        assertThat(REDIS.cli("GET", session)).isEqualTo("g-user-7 basket=3%20apples");
        assertThat(REDIS.cli("PUBSUB", "CHANNELS", prefix + "*")).isEqualTo(prefix + "v1:purges:0");
    }

    /** These are the commands by which a node of version 0.1 starts and loads a session. */
    @Test
    void whatVersionZeroOneStartedOrLoadedIsNotProvisional() {
        quota = new Quota(quota.idle(), 3, 1_000);
        String sessions = prefix + "v1:sessions";
        SessionId loaded = created(GUEST);
        SessionId unused = created(GUEST);
        REDIS.cli("SET", prefix + "v1:session:" + id.hash(), "g-skin-dark");
        REDIS.cli("ZADD", sessions, REDIS.cli("ZSCORE", sessions, loaded.hash()), id.hash());
        REDIS.cli("ZINCRBY", sessions, "1", loaded.hash());

        created(GUEST);

        assertThat(live(List.of(id, loaded, unused))).containsExactly(id, loaded);
    }

    @Test
    void aPurgeThatRedisTookAndThenForgotIsMadeUpFor() {
        List<Purge> seen = observe(open());
        store.purge(NEWS).join();

        REDIS.cli("DEL", prefix + "v1:nodes");

        Patience.eventually(() -> assertThat(seen).containsExactly(NEWS, new Purge.All()));
    }

    @Test
    void aNodeThatStopsSendsItsPurgesFirstAndLeavesNoTrace() throws Exception {
        Store leaving = open();
        List<Purge> seen = observe(store);
        long files = states.toFile().list().length;

        leaving.purge(NEWS);
        opened.pop().close();

        Patience.eventually(() -> assertThat(seen).containsExactly(NEWS));
        store.purge(NEWS).join();
        assertThat(REDIS.cli("HLEN", prefix + "v1:nodes")).isEqualTo("1");
        assertThat(states.toFile().list()).hasSize((int) files - 1);
    }

    @Test
    void morePurgesThanCanWaitBecomeOneOfEverything() {
        List<Purge> seen = observe(open());

        REDIS.cli("CLIENT", "PAUSE", "1000", "WRITE");
        Stream.generate(() -> store.purge(NEWS)).limit(5_000).toList().forEach(CompletableFuture::join);

        Patience.eventually(() -> assertThat(seen.contains(new Purge.All()) || seen.size() == 5_000)
                .isTrue());
    }

    @Test
    void aLoadRenewsTheSession() {
        store.create(id, ANN).join();
        quota = new Quota(Duration.ofDays(2), 1_000, 1_000);
        store.load(id).join();

        assertThat(Long.parseLong(REDIS.cli("TTL", prefix + "v1:session:" + id.hash())))
                .isGreaterThan(Duration.ofDays(1).toSeconds());
    }

    @Test
    void aLoadIsOneRoundTripAndAChangeIsTwo() {
        store.create(id, ANN).join();

        REDIS.cli("CONFIG", "RESETSTAT");
        store.load(id).join();
        assertThat(REDIS.commands()).isEqualTo(Map.of("evalsha", 1, "getex", 1, "zadd", 1));
        replace(id, id, BOB).join();
        assertThat(REDIS.commands()).containsEntry("evalsha", 3);
    }

    @Test
    void anotherDatabaseIsAnotherSite() {
        Store other = healthy(node(REDIS.url() + "/1"));
        Store otherTwin = healthy(node(REDIS.url() + "/1"));
        List<Purge> seen = observe(other);
        store.create(id, ANN).join();
        store.purge(new Purge.All()).join();
        otherTwin.purge(NEWS).join();

        assertThat(other.load(id).join()).isEmpty();
        Patience.eventually(() -> assertThat(seen).containsExactly(NEWS));
    }

    @Test
    void aNodeCutOffInSilenceRefusesAtOnceAndNoPurgeIsLost() throws IOException {
        Cable cable = new Cable(REDIS.port());
        opened.push(cable);
        Store far = healthy(node(cable.url()));
        far.create(id, ANN).join();
        List<Purge> seenFar = observe(far);
        List<Purge> seenHere = observe(store);

        cable.cut();
        store.purge(NEWS).join();
        assertFails(far.load(id), 503, "Redis at 127.0.0.1:");
        Patience.eventually(() -> assertThat(seenFar).containsExactly(new Purge.All()));
        assertThat(far.report().trouble()).contains("the store does not answer");
        assertThat(far.load(id)).isCompletedExceptionally();
        assertFails(far.purge(NEWS), 503, "Redis at 127.0.0.1:");
        assertThat(metric(far, "purges.pending")).containsExactly(1L);

        cable.mend();
        assertThat(healthy(far).load(id).join()).contains(ANN);
        assertThat(seenFar).containsExactly(new Purge.All(), NEWS, new Purge.All());
        Patience.eventually(() -> assertThat(metric(far, "purges.pending")).containsExactly(0L));
        // On a slow machine, its silence may have caused more of them.
        Patience.eventually(() -> assertThat(seenHere.stream().distinct()).containsExactly(NEWS, new Purge.All()));
    }

    @Test
    void startsWithRedisDownAndFollowsItUpAndDown() {
        try (Redis redis = new Redis()) {
            Store node = node(redis.url());
            assertFails(node.create(id, ANN), 503, "Connection refused");

            redis.start();
            healthy(node).create(id, ANN).join();
            redis.kill();
            Patience.eventually(() -> assertThat(node.report().trouble()).isPresent());
            redis.start();
            assertThat(healthy(node).load(id).join()).contains(ANN);
        }
    }

    @Test
    void aFullRedisRefusesWhatWouldGrowAndIsUnhealthyUntilItHasRoom() {
        SessionId earlier = SessionId.random();
        store.create(earlier, BOB).join();
        REDIS.cli("CONFIG", "SET", "maxmemory", "1");
        try {
            assertFails(store.create(id, ANN), 503, "OOM");
            assertFails(replace(earlier, earlier, ANN), 503, "OOM");
            assertThat(store.load(earlier).join()).contains(BOB);
            REDIS.cli("CONFIG", "RESETSTAT");
            assertThat(store.report().trouble()).isPresent();
            Patience.eventually(() ->
                    assertThat(REDIS.commands().get("evalsha")).isNotNull().isGreaterThan(1));
            assertThat(store.report().trouble()).as("after a probe").isPresent();
            store.purge(NEWS).join();
        } finally {
            REDIS.cli("CONFIG", "SET", "maxmemory", "0");
        }
        assertThat(healthy(store).load(id).join()).isEmpty();
        assertThat(REDIS.cli("KEYS", prefix + "*")).doesNotContain("probe");
    }

    @Test
    void logsInWithAPasswordOrAsAUser() {
        String rules = "site on >other ~" + prefix + "* &" + prefix + "* +@all -@dangerous";
        try (Redis redis = new Redis(("--requirepass p@ss --user " + rules).split(" ", -1)).start()) {
            String at = "@127.0.0.1:" + redis.port();
            healthy(node("redis://:p%40ss" + at)).create(id, ANN).join();

            assertThat(healthy(node("redis://site:other" + at)).load(id).join()).contains(ANN);
            assertFails(node(redis.url()).load(id), 503, "NOAUTH");
            assertFails(node("redis://:wrong" + at).load(id), 503, "WRONGPASS");
        }
    }

    @Test
    void aPasswordThatRedisQuotesIsNotRepeated() {
        try (Redis redis = new Redis("--rename-command", "AUTH", "LOGIN").start()) {
            Store node = node("redis://:hunter2@127.0.0.1:" + redis.port());

            assertThat(assertFails(node.load(id), 503, "unknown command")).hasMessageNotContaining("hunter2");
        }
    }

    @Test
    void speaksTlsOnlyToATrustedServerOfTheRightName(@TempDir Path keys) {
        String pem = keys.resolve("cert.pem").toString();
        String key = keys.resolve("key.pem").toString();
        Run.of(("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=redis"
                                + " -addext subjectAltName=IP:127.0.0.1 -out " + pem + " -keyout " + key)
                        .split(" ", -1))
                .succeeds();
        int port = Server.freePort();
        String options =
                "--tls-port " + port + " --tls-auth-clients no --tls-cert-file " + pem + " --tls-key-file " + key;
        opened.push(new Redis(options.split(" ", -1)).start());
        Optional<Path> authority = Optional.of(Path.of(pem));

        Store node = healthy(node("rediss://127.0.0.1:" + port, authority));
        List<Purge> seen = observe(healthy(node("rediss://127.0.0.1:" + port, authority)));
        node.create(id, ANN).join();
        node.purge(NEWS).join();
        assertThat(node.load(id).join()).contains(ANN);
        Patience.eventually(() -> assertThat(seen).containsExactly(NEWS));

        Store misnamed = node("rediss://localhost:" + port, authority);
        Store untrusting = node("rediss://127.0.0.1:" + port);
        Patience.eventually(() -> assertFails(misnamed.load(id), 503, "localhost found"));
        Patience.eventually(() -> assertFails(untrusting.load(id), 503, "certification path"));
    }

    @Test
    void leavesNoThreadOrConnection() throws Exception {
        store.create(id, ANN).join();
        opened.pop().close();

        Patience.eventually(() -> {
            assertThat(REDIS.cli("CLIENT", "LIST").lines()).as("only redis-cli").hasSize(1);
            assertThat(Thread.getAllStackTraces().keySet())
                    .noneMatch(each -> each.getName().startsWith("gangway-redis"));
        });
    }

    private Store node(String url) {
        return node(url, Optional.empty());
    }

    private Store node(String url, Optional<Path> authority) {
        NodeFile file = new NodeFile(states.resolve(UUID.randomUUID().toString()));
        RedisStore node =
                new RedisStore(new Endpoint(RedisUrl.parse(url).orElseThrow(), authority), prefix, file, () -> quota);
        opened.push(node);
        return node;
    }

    private static Store healthy(Store node) {
        Patience.eventually(() -> assertThat(node.report().trouble()).isEmpty());
        return node;
    }
}
