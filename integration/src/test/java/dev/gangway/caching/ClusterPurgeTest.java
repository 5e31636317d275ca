package dev.gangway.caching;

import static dev.gangway.caching.Application.answer;
import static dev.gangway.testing.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Redis;
import dev.gangway.testing.Run;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Each kind of purge is made on one node, and must drop just what it names on another. */
class ClusterPurgeTest {
    private static final String HOUR = "Cache-Control: max-age=3600";
    private static final String HOST = "Host: shop.test";

    @RegisterExtension
    static final Application APP = new Application();

    @RegisterExtension
    @Order(1)
    static final Redis REDIS = new Redis();

    private static final String SETTINGS = APP.settings(
            """
            store.redis = "%s"
            purge.allow = "127.0.0.1"
            route = [{ path = "/", backend = "app" }]
            """
                    .formatted(REDIS.url()));

    @RegisterExtension
    static final Gangway HERE = new Gangway(SETTINGS);

    @RegisterExtension
    static final Gangway THERE = new Gangway(SETTINGS);

    private final String bystander = "/" + UUID.randomUUID();

    @BeforeEach
    void cacheABystander() {
        cacheThere(bystander, HOUR);
    }

    /** A node that cannot read a purge empties its whole cache, which would pass for the purge. */
    @AfterEach
    void theBystanderIsStillCached() {
        assertThat(there(bystander)).isEqualTo("1");
    }

    private static String there(String target) {
        return THERE.get(target, HOST).ok();
    }

    private static void cacheThere(String target, String... headers) {
        APP.on(target.split("\\?", 2)[0].replace("%20", " "), "#", headers);
        assertThat(there(target) + there(target)).isEqualTo("11");
    }

    private static void purge(String target, String... headers) {
        HERE.client().send("PURGE", target, null, headers).ok();
    }

    /** Purges arrive in order, so once this one has, so have all before it. */
    private static void awaitDelivery() {
        String marker = "/" + UUID.randomUUID();
        cacheThere(marker, HOUR);
        purge(marker, HOST);
        eventually(() -> assertThat(there(marker)).isEqualTo("2"));
    }

    @Test
    void aTagKeepsItsColonsAndItsCase() {
        cacheThere("/upper", HOUR, "Surrogate-Key: App:Node:1");
        cacheThere("/lower", HOUR, "Surrogate-Key: app:node:1");
        cacheThere("/odd", HOUR, "Surrogate-Key: 100%25+a/b");

        purge("/", "Surrogate-Key: App:Node:1 100%25+a/b");
        awaitDelivery();
        assertThat(there("/upper") + there("/lower") + there("/odd")).isEqualTo("212");
    }

    @Test
    void aPlainWordKeepsItsCaseToo() {
        cacheThere("/Hats", HOUR, "xkey: Hats");
        cacheThere("/hats", HOUR, "xkey: hats");

        Run.gangway("purge", HERE.site().path(), "--tag", "Hats").succeeds();
        awaitDelivery();
        assertThat(there("/Hats") + there("/hats")).isEqualTo("21");
    }

    @Test
    void aSoftPurgeLeavesAResponseThatMayStandIn() {
        cacheThere("/soft", HOUR + ", stale-if-error=3600", "xkey: Soft:1");
        APP.on("/soft", asked -> answer(500, "broken"));

        purge("/", "xkey-softpurge: Soft:1");
        awaitDelivery();
        assertThat(there("/soft")).isEqualTo("1");
        APP.on("/soft", "#", HOUR);
        assertThat(there("/soft")).isEqualTo("3");
    }

    @Test
    void aUrlIsPurgedOnItsHostAlone() {
        cacheThere("/a%20b?q=%C3%A9", HOUR);

        purge("/a%20b?q=%C3%A9", "Host: other.test");
        awaitDelivery();
        assertThat(there("/a%20b?q=%C3%A9")).isEqualTo("1");

        purge("/a%20b?q=%C3%A9", HOST);
        awaitDelivery();
        assertThat(there("/a%20b?q=%C3%A9")).isEqualTo("2");
    }

    @Test
    void aPrefixCoversWholeSegments() {
        List<String> paths = List.of("/blog?page=2", "/blog/2024/1", "/blogs");
        paths.forEach(path -> cacheThere(path, HOUR));

        Run.gangway("purge", HERE.site().path(), "--prefix", "/blog").succeeds();
        awaitDelivery();

        assertThat(paths.stream().map(ClusterPurgeTest::there)).containsExactly("2", "2", "1");
    }

    @Test
    void aPostPurgesItsUrlAndItsLocation() {
        cacheThere("/item", HOUR);
        cacheThere("/list", HOUR);
        APP.on(
                "/item",
                asked -> asked.method().equals("POST")
                        ? answer(303, "", "Location: /list")
                        : answer(200, "changed", HOUR));

        assertThat(HERE.client().post("/item", "a=1", HOST).status()).isEqualTo(303);
        awaitDelivery();
        assertThat(there("/item") + " " + there("/list")).isEqualTo("changed 2");
    }
}
