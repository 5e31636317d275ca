package dev.gangway.store.redis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.store.Desk;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Redis;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Outages in which a node cannot deliver its purge. The other node must not go on showing the old product. */
class LostPurgeTest {
    @RegisterExtension
    static final Redis REDIS = new Redis("--repl-diskless-sync-delay", "0");

    private static Cable cable;
    private static Gangway purger;
    private static Gangway other;

    @BeforeAll
    static void start() throws IOException {
        cable = new Cable(REDIS.port());
        purger = node(cable.url());
        other = node(REDIS.url());
    }

    @AfterAll
    static void stop() throws IOException {
        purger.close();
        other.close();
        cable.close();
    }

    @BeforeEach
    void awaitRedis() {
        awaitHealth("ok");
    }

    @Test
    void onADemotedServerNodesSaySoAndThePurgeWaits() {
        try (Redis replica =
                new Redis("--replicaof", "127.0.0.1", "" + REDIS.port(), "--repl-diskless-sync-delay", "0").start()) {
            failOver(REDIS);
            try {
                awaitHealth("degraded: the store does not answer: its Redis server is a replica, and not the primary");
                purger.awaitLog("is a replica", "store.sentinels");
                purger.get("/?purge=news").ok();
                purger.awaitLog("a purge has not reached the other nodes", "is a replica");
                assertThat(new Operator(purger).metric("gangway_purges_pending"))
                        .isPositive();
            } finally {
                failOver(replica);
            }
        }
        awaitHealth("ok");
        Patience.eventually(() -> assertThat(new Operator(purger).metric("gangway_purges_pending"))
                .isZero());
        purger.awaitLog("every node has now emptied its cache");
    }

    @Test
    void aNodeThatIsKilledWithAPurgeUnsentIsMadeUpForByTheOthersAndByItsSuccessor() {
        String cached = news();

        cable.cut();
        purger.get("/?purge=news").ok();
        purger.server().kill();
        cable.mend();

        Patience.eventually(() -> assertThat(other.get("/news").ok()).isNotEqualTo(cached));
        other.awaitLog("has been silent for", "may have purged");
        purger.start().awaitLog("purges of this node may have been lost");
        assertThat(REDIS.cli("HLEN", "gangway:v1:nodes")).isEqualTo("2");
    }

    private static Gangway node(String url) {
        return Desk.with("store.redis = '" + url + "'").start();
    }

    /** The product that the other node has in its cache. */
    private static String news() {
        Patience.eventually(() ->
                assertThat(other.get("/news").ok()).isEqualTo(other.get("/news").ok()));
        return other.get("/news").ok();
    }

    private static void failOver(Redis primary) {
        Patience.eventually(() -> assertThat(primary.cli("INFO", "replication")).contains("state=online"));
        assertThat(primary.cli("FAILOVER")).isEqualTo("OK");
        Patience.eventually(() -> assertThat(primary.cli("INFO", "replication")).contains("role:slave", "no-failover"));
    }

    private static void awaitHealth(String health) {
        for (Gangway node : List.of(purger, other)) {
            Patience.eventually(() -> assertThat(
                            new Operator(node).stranger().get("/healthz").ok())
                    .isEqualTo(health + "\n"));
        }
    }
}
