package dev.gangway.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.api.portlet.Portlet;
import dev.gangway.api.portlet.PortletConfig;
import dev.gangway.api.portlet.PortletRequest;
import dev.gangway.api.portlet.PortletResponse;
import dev.gangway.testing.Checkout;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Jar;
import dev.gangway.testkit.TestSite;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a portlet's author gets from the test kit is what the daemon would do. */
class TestKitTest {
    private final Sample sample = new Sample();

    @BeforeAll
    static void findTheInstallation() {
        System.setProperty("gangway.home", Checkout.DISTRIBUTION.toString());
    }

    @Test
    void cachesWithholdsKeepsSessionsTakesFormsAndCloses() {
        try (TestSite site = TestSite.of(sample)
                .env("WORD", "a\"\\é\n")
                .page("<pgi-include pgi-name='r-main' size='big'/>|<pgi-include pgi-name='foot'/>")
                .file("portholes/foot.html", "end")
                .start()) {
            assertThat(sample.word).isEqualTo("a\"\\é\n");
            assertThat(site.get("/?cached&other=1", "Accept-Language: cy").text())
                    .isEqualTo("run 1 big - -|end");
            assertThat(site.get("/?cached&other=2").text()).isEqualTo("run 1 big - -|end");
            assertThat(site.get("/?other=3", "Accept-Language: cy").text()).isEqualTo("run 2 big 3 cy|end");

            assertThat(site.post("/?note", "first").text()).isEqualTo("none|end");
            assertThat(site.post("/?note", "second").text()).isEqualTo("first|end");
            site.newVisitor();
            assertThat(site.post("/?note", "third").text()).isEqualTo("none|end");

            assertThat(site.get("/?throw").status()).isEqualTo(502);
            assertThat(site.failures()).singleElement().hasToString("java.io.IOException: asked for");
            assertThat(sample.closed).isFalse();
        }
        assertThat(sample.closed).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "[identity]\nuser = 'U'", "[identity]\nuser = 'U'\ngroups = 'G'"})
    void aSignedInVisitorPassesGuardsAndHasASessionOfTheirOwn(String identity) {
        try (TestSite site = TestSite.of(sample)
                .env("WORD", "")
                .settings("require = 'pr(g-class-staff)'\n" + identity)
                .start()) {
            assertThat(site.as("Zoë", "Night watch", "staff").get("/?who").text())
                    .isEqualTo("Zoë [Night watch, staff]");
            site.post("/?note", "hers");
            assertThat(site.post("/?note", "again").text()).isEqualTo("hers");
            assertThat(site.as("bob", "staff").post("/?note", "his").text()).isEqualTo("none");
            assertThat(site.as("bob").get("/").status()).isEqualTo(403);
            site.as("bob", "staff").newVisitor();
            assertThat(site.get("/").status()).isEqualTo(403);
        }
    }

    @Test
    void aPortletPurgesFromAnyThread() {
        try (TestSite site = TestSite.of(sample).env("WORD", "").start()) {
            String kept = site.get("/?cached").text();
            sample.config.purge("other");
            assertThat(site.get("/?cached").text()).isEqualTo(kept);
            sample.config.purge("Sample_Data");
            assertThat(site.get("/?cached").text()).isNotEqualTo(kept);
            assertThatThrownBy(() -> sample.config.purge("two tags")).hasMessageContaining("is not a tag");
        }
    }

    @Test
    void aRequestTellsAllOfItselfAndItsBodyOutlastsItsForm() {
        try (TestSite site = TestSite.of(sample).env("WORD", "w").start()) {
            assertThat(site.post("/?all&b=1&a=%C3%A9&b=2", "x=1&y&x=2").text())
                    .isEqualTo("sample w POST {x=[1, 2], y=[]} x=1&y&x=2 ?_pgi_only=p-1&a=%C3%A9&all=&b=1&b=2");
        }
    }

    @Test
    void whatTheDaemonWouldRefuseIsThrown() {
        assertThatThrownBy(() -> TestSite.of(sample).start())
                .hasMessageContaining("refused")
                .hasRootCauseMessage("No value present");
        assertThatThrownBy(() -> TestSite.of(sample).settings("wokers = 1").start())
                .hasMessageContaining("did you mean workers?");
    }

    @Test
    void aJarIsLoadedAndRefusedAsByTheDaemonAndCannotUseTheTestsClassPath() {
        Jar library = new Jar().compile("package org.tool; public class Main { public static void use() {} }");
        String render =
                """
                ClassLoader loader = Thread.currentThread().getContextClassLoader();
                response.html("{} <b>{}</b> {}", loader.getResource("example/").getProtocol(),
                        request.variable("WORD").get(), loader.getResource("org/junit/jupiter/api/Test.class"));
                response.head("<link href='{}'>", request.asset("a.css"));""";
        Jar lacking = Jar.portlet("shop", "")
                .compileAgainst(
                        library,
                        """
                        package example;
                        import dev.gangway.api.portlet.*;
                        public class Main implements Portlet {
                            public String key() { return "shop"; }
                            public void render(PortletRequest request, PortletResponse response) { org.tool.Main.use(); }
                        }""");
        try (Folder work = new Folder()
                .write(
                        "whole.jar",
                        Jar.portlet("shop", render).with("static/a.css", "css").bytes())
                .write("lacking.jar", lacking.bytes())) {
            try (TestSite site = TestSite.ofJar(work.resolve("whole.jar"), "shop")
                    .env("WORD", "<&>")
                    .page("<pgi-include pgi-name='r-main'/>|<pgi-head/>")
                    .start()) {
                String page = site.get("/").text();
                assertThat(page).startsWith("jar <b>&lt;&amp;&gt;</b> null|");
                assertThat(site.get(page.split("'", -1)[1]).text()).isEqualTo("css");
                assertThatThrownBy(site::failures).hasMessageContaining("the log shows it");
            }
            assertThatThrownBy(TestSite.ofJar(work.resolve("lacking.jar"), "shop")::start)
                    .hasMessageContaining("lacking.jar is refused: needs org.tool.Main");
            assertThatThrownBy(TestSite.ofJar(work.resolve("whole.jar"), "shopp")::start)
                    .hasMessageContaining("no portlet with the key shopp; it has [shop]");
            assertThatThrownBy(TestSite.ofJar(work.resolve("absent.jar"), "shop")::start)
                    .hasMessageContaining("build it before this test runs");
        }
    }

    private static final class Sample implements Portlet, AutoCloseable {
        private final AtomicInteger runs = new AtomicInteger();
        private volatile String word;
        private volatile PortletConfig config;
        private volatile boolean closed;

        @Override
        public String key() {
            return "sample";
        }

        @Override
        public List<String> sales() {
            return List.of("g-view; when=kp(cached); vary=kp(cached); last-checked=1h; x-tag=sample-data");
        }

        @Override
        public void start(PortletConfig config) {
            this.config = config;
            word = config.variable("word").orElseThrow();
        }

        @Override
        public void render(PortletRequest request, PortletResponse response) throws IOException {
            if (request.query("throw").isPresent()) {
                throw new IOException("asked for");
            } else if (request.query("who").isPresent()) {
                response.text(request.user().orElseThrow() + " " + request.groups());
            } else if (request.query("all").isPresent()) {
                response.html(String.join(
                        " ",
                        request.key(),
                        request.variables().get("WORD"),
                        request.variables().get("REQUEST_METHOD"),
                        request.formFields().toString(),
                        new String(request.body().readAllBytes(), UTF_8),
                        request.fragmentUrl(request.queryFields())));
            } else if (request.query("note").isPresent()) {
                response.text(request.telegram("scope-session note").orElse("none"));
                request.setTelegram(
                        "scope-session note", new String(request.body().readAllBytes(), UTF_8));
            } else {
                response.text(String.join(
                        " ",
                        "run " + runs.incrementAndGet(),
                        request.argument("size").orElse("-"),
                        request.query("other").orElse("-"),
                        request.variable("HTTP_ACCEPT_LANGUAGE").orElse("-")));
            }
        }

        @Override
        public void close() {
            closed = true;
        }
    }
}
