package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.LAYOUT;
import static dev.gangway.pgi.Pages.settings;
import static dev.gangway.testing.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Jar;
import dev.gangway.testing.Reply;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A Java portlet can do what a process can, under the same rules. */
class PortletTest {
    private static final Jar JAR = Jar.portlet(
            "java",
            """
            switch (request.argument("do").or(() -> request.query("do")).orElse(request.variable("request-method").get())) {
                case "include" -> response.html(request.path() + " ").include("java", Map.of("do", "show", "text", "<é>"));
                case "show" -> response.text(request.argument("text").get());
                case "cached" -> response.text(++runs + " " + request.product().get() + " " + request.preferons()
                        + request.variable("HTTP_USER_AGENT").isPresent() + request.query("secret").isPresent());
                case "login" -> {
                    if (request.isFronted()) {
                        response.header("Preferon-Add", "g-user-7 g-skin-dark");
                        request.setTelegram("scope-session note", new String(request.body().readAllBytes(), "UTF-8"));
                    } else {
                        response.text(request.preferons() + request.telegram("scope-session note").get() + request.deleteTelegram("scope-session note"));
                    }
                }
                case "burst" -> {
                    response.burst().status(201).header("Content-Type", "application/zip");
                    for (int i = 0; i < 3000; i++) {
                        response.body().write(new byte[1000]);
                    }
                }
                case "throw" -> throw new IllegalStateException("no such ship");
                case "hang" -> {
                    try {
                        Thread.sleep(600_000);
                    } finally {
                        interrupted = true;
                    }
                }
                case "interrupted" -> response.text("" + interrupted);
                case "POST" -> response.text(new String(request.body().readAllBytes(), "UTF-8").toUpperCase(Locale.ROOT));
                default -> throw new AssertionError();
            }""",
            """
            int runs;
            volatile boolean interrupted;
            public List<String> sales() { return List.of("g-view; when=kv(do,cached); vary=kv(do),pr(g-skin-*); last-checked=1h"); }""");

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    settings(
                            "piped",
                            "java",
                            """
                    [porthole.java]
                    timeout = "5s"
                    [porthole.piped]
                    pipes = ["java"]
                    [limits]
                    fragment = "1MiB"
                    """))
            .with("portholes/layout.html", LAYOUT)
            .with("portholes/piped.html", "quiet");

    static {
        GANGWAY.site().write("deploy/java.jar", JAR.bytes());
    }

    @Test
    void argumentsAndIncludes() {
        assertThat(GANGWAY.get("/java?do=include").ok()).isEqualTo("[layout/r-main &lt;é&gt;]");
    }

    @Test
    void frontingPreferonsTelegramsAndWithholding() {
        Client visitor = GANGWAY.client();
        assertThat(visitor.post("/java?do=login&_pgi_front=java", "é=%").ok())
                .isEqualTo("[[g-skin-dark, g-user-7]é=%true]");
        assertThat(Stream.generate(() -> visitor.get("/java?do=cached&secret", "User-Agent: a")
                                .ok())
                        .limit(2))
                .containsOnly("[1 g-view [g-skin-dark]falsefalse]");
    }

    @Test
    void aBurstStreams() {
        Reply reply = GANGWAY.get("/java?do=burst");
        assertThat(List.of(reply.status(), reply.header("Content-Type"), reply.bytes().length))
                .containsExactly(201, "application/zip", 3_000_000);
    }

    @Test
    void itCanBeAPipe() {
        assertThat(GANGWAY.get("/piped").ok()).isEqualTo("QUIET");
    }

    @Test
    void oneThatThrowsOrHangsShowsTheFallback() {
        assertThat(GANGWAY.get("/java?do=throw")).returns(502, Reply::status).returns("[fallback]", Reply::text);
        GANGWAY.awaitLog("porthole java", "IllegalStateException: no such ship at example.Main.render");
        List<CompletableFuture<Reply>> hanging = Stream.generate(
                        () -> Pages.meanwhile(() -> GANGWAY.get("/java?do=hang")))
                .limit(3)
                .toList();
        assertThat(hanging).map(CompletableFuture::join).allSatisfy(reply -> assertThat(reply)
                .returns(504, Reply::status)
                .returns("[fallback]", Reply::text));
        eventually(() -> assertThat(GANGWAY.get("/java?do=interrupted").ok()).isEqualTo("[true]"));
        eventually(() -> assertThat(GANGWAY.get("/java?do=hang").status()).isEqualTo(503));
        GANGWAY.awaitLog("porthole java", "its breaker has opened");
    }
}
