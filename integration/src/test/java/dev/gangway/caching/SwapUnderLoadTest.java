package dev.gangway.caching;

import static dev.gangway.caching.Application.answer;
import static dev.gangway.testing.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Jar;
import dev.gangway.testing.Load;
import dev.gangway.testing.Operator;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The bundles that cache and that talk to back ends are swapped while visitors use both. */
class SwapUnderLoadTest {
    private static final String HOUR = "Cache-Control: max-age=3600";
    private static final String ESI = "Surrogate-Control: content=\"ESI/1.0\"";
    private static final String TEMPLATE = "<esi:include src=\"/hit\"/> <esi:include src=\"/me\"/>";

    @RegisterExtension
    static final Application APP = new Application()
            .on("/hit", "hit", HOUR)
            .on("/miss", asked -> answer(200, asked.target(), HOUR))
            .on("/me", asked -> answer(200, asked.header("Cookie"), "Cache-Control: private"))
            .on("/esi", TEMPLATE, ESI, HOUR)
            .on("/layout/esi", TEMPLATE, ESI, HOUR)
            .on("/order", "#");

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    APP.settings(
                            """
            route = [{ path = "/", backend = "app" }, { path = "/layout", page = "layout", names = { r-main = "shop" } }, { path = "/late", page = "late" }]
            porthole.late.timeout = "60s"
            porthole.hit = { backend = "app", url = "/hit" }
            porthole.shop = { backend = "app", timeout = "60s" }
            """))
            .with("portholes/layout.html", "[<pgi-include pgi-name=r-main>down</pgi-include>]")
            .with(
                    "portholes/late",
                    """
                    #!/usr/bin/env python3
                    import os, time
                    from porthole import serve

                    def late(request, response):
                        name = "../" + request.query["name"]
                        open(name + ".begun", "w").close()
                        while not os.path.exists(name + ".go"):
                            time.sleep(0.05)
                        response.html("<pgi-include pgi-name=hit>down</pgi-include>")

                    serve(late)
                    """);

    private static final Operator OPERATOR = new Operator(GANGWAY);
    private static final AtomicInteger MISSES = new AtomicInteger();
    private static final AtomicInteger ORDERS = new AtomicInteger();

    @ParameterizedTest
    @ValueSource(strings = {"dev.gangway.pgi", "dev.gangway.backend"})
    void noRequestIsLostAndNoPostIsRepeated(String bundle) {
        try (Load load = load()) {
            for (String command : List.of("update %s", "stop %s; start %<s", "update %s")) {
                OPERATOR.shell(command.formatted(bundle));
                load.awaitMore();
            }
        }
        assertThat(GANGWAY.log()).doesNotContain(" WARN ", " ERROR ");
    }

    @Test
    void aJarTakesThePlaceOfTheShippedClientUntilItIsRemoved() throws IOException {
        try (Load load = load()) {
            GANGWAY.site()
                    .write(
                            "deploy/client.jar",
                            Jar.shipped("dev.gangway.backend").bytes());
            GANGWAY.awaitLog("deploy/client.jar", "is live");
            assertThat(OPERATOR.shell("lb -s"))
                    .containsPattern("(?s)Resolved[^\\n]*dev.gangway.backend .*Active[^\\n]*dev.gangway.backend ");
            load.awaitMore();

            Files.delete(GANGWAY.site().resolve("deploy/client.jar"));
            GANGWAY.awaitLog("deploy/client.jar", "the shipped one is back");
            load.awaitMore();
        }
        assertThat(GANGWAY.log()).doesNotContain(" WARN ", " ERROR ");
    }

    private static Load load() {
        return new Load(
                () -> assertThat(GANGWAY.get("/hit").ok()).isEqualTo("hit"),
                () -> {
                    String target = "/miss?" + MISSES.incrementAndGet();
                    assertThat(GANGWAY.get(target).ok()).isEqualTo(target);
                },
                () -> assertThat(GANGWAY.get("/esi", "Cookie: u=ann").ok()).isEqualTo("hit u=ann"),
                () -> assertThat(GANGWAY.get("/esi", "Cookie: u=bob").ok()).isEqualTo("hit u=bob"),
                () -> assertThat(GANGWAY.get("/layout/esi", "Cookie: u=eve").ok())
                        .isEqualTo("[hit u=eve]"),
                () -> assertThat(GANGWAY.client().post("/order", "a=1").ok()).isEqualTo("" + ORDERS.incrementAndGet()));
    }

    /** Its includes begin only after the swap. */
    @ParameterizedTest
    @ValueSource(strings = {"dev.gangway.pgi", "dev.gangway.backend"})
    void aPageThatBeganBeforeTheSwapIsFinished(String bundle) {
        String path = "/" + bundle;
        CountDownLatch swapped = new CountDownLatch(1);
        APP.on(path, asked -> {
            Application.await(swapped);
            return answer(200, TEMPLATE, ESI, HOUR);
        });
        List<CompletableFuture<String>> pages =
                APP.together(3, i -> GANGWAY.get(path, "Cookie: u=" + i).ok());
        eventually(() -> assertThat(APP.asked(path)).isNotEmpty());

        OPERATOR.shell("update " + bundle);
        swapped.countDown();
        assertThat(pages).map(CompletableFuture::join).containsExactly("hit u=0", "hit u=1", "hit u=2");
    }

    @ParameterizedTest
    @CsvSource({
        "alone, update dev.gangway.pgi",
        "both, stop dev.gangway.backend; update dev.gangway.pgi; start dev.gangway.backend"
    })
    void anEngineThatIsSwappedOutStillReachesBackEndPortholes(String name, String command) {
        CompletableFuture<String> page =
                APP.together(1, i -> GANGWAY.get("/late?name=" + name).ok()).get(0);
        eventually(() -> assertThat(GANGWAY.site().resolve(name + ".begun")).exists());

        OPERATOR.shell(command);
        GANGWAY.site().write(name + ".go", "");
        assertThat(page.join()).isEqualTo("hit");
    }
}
