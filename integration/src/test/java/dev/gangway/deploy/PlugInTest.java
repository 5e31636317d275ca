package dev.gangway.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Jar;
import dev.gangway.testing.Manual;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Run;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A bundle that Gangway has never heard of adds a kind of route and a kind of porthole, with keys of its own. */
class PlugInTest {
    private static final String SETTINGS =
            """
            [listen]
            http = 0
            [[route]]
            path = "/say"
            say = "%s"
            times = 2
            [[route]]
            path = "/"
            page = "layout"
            [porthole.word]
            say = "ahoy"
            """;

    private static final Jar PLUG_IN = new Jar()
            .asBundle(
                    "example.say",
                    "Import-Package: dev.gangway.api.io,dev.gangway.api.site,dev.gangway.api.web",
                    "Service-Component: say.xml")
            .with(
                    "say.xml",
                    """
                    <component xmlns="http://www.osgi.org/xmlns/scr/v1.3.0" name="say" immediate="true">
                      <implementation xmlns="" class="example.Main"/>
                      <service xmlns="">
                        <provide interface="dev.gangway.api.site.RouteKind"/>
                        <provide interface="dev.gangway.api.site.SettingsReader"/>
                        <provide interface="dev.gangway.api.web.RouteHandler"/>
                        <provide interface="dev.gangway.api.web.PortholeKind"/>
                      </service>
                    </component>
                    """)
            .compile(
                    """
                    package example;
                    import dev.gangway.api.io.*;
                    import dev.gangway.api.site.*;
                    import dev.gangway.api.web.*;
                    import java.util.*;
                    import java.util.concurrent.CompletableFuture;
                    public class Main implements RouteKind, SettingsReader, RouteHandler, PortholeKind {
                        public String key() { return "say"; }
                        public String kind() { return "say"; }
                        public String describe(SettingsTable table) { return table.get("say", ValueType.LINE).orElse(""); }
                        int times(SettingsTable route) { return route.get("times", ValueType.number(1, 9)).orElse(1); }
                        public Description readRoute(SettingsTable route) {
                            return new Description(describe(route), Map.of("times", "" + times(route)), Optional.empty(), false);
                        }
                        public void read(SettingsTable site) { site.namedTables("porthole", this::describe); }
                        public Target bind(Route route) {
                            return request -> answer(describe(route.table()).repeat(times(route.table())));
                        }
                        public CompletableFuture<Response> run(SettingsTable porthole, Request request) {
                            return answer(describe(porthole) + " " + request.query());
                        }
                        CompletableFuture<Response> answer(String text) {
                            return CompletableFuture.completedFuture(
                                    new Response(200, Headers.of("Content-Type", "text/html"), Bytes.of(text.getBytes())));
                        }
                    }
                    """);

    @RegisterExtension
    static final Gangway GANGWAY = site();

    private static Gangway site() {
        Gangway gangway =
                new Gangway(SETTINGS.formatted("hi")).with("portholes/layout.html", "[<pgi-include pgi-name=word />]");
        gangway.site().write("deploy/say.jar", PLUG_IN.bytes());
        return gangway;
    }

    private static String shell(String line) {
        return new Operator(GANGWAY).shell(line);
    }

    @Test
    void servesItsRoutesAndPortholesAndDescribesThem() {
        assertThat(GANGWAY.get("/say").ok()).isEqualTo("hihi");
        assertThat(GANGWAY.get("/?there").ok()).isEqualTo("[ahoy there]");
        assertThat(shell("routes")).containsPattern("/say +say +hi +no +times: 2");
        assertThat(shell("trace /")).containsPattern("word +say ");
        assertThat(Run.gangway("check", GANGWAY.site().path()).succeeds().out()).isEqualTo("no errors, no warnings\n");
    }

    @Test
    void theManualsPlugInAnswersItsRoute() {
        Manual manual = new Manual("reference/plug-ins.md");
        String heading = "A kind of route";
        try (Folder work = new Folder().write("TextRoutes.java", manual.block(heading, "java"))) {
            ProcessBuilder build = new ProcessBuilder("sh", "-euc", manual.block(heading, "sh"))
                    .directory(work.path().toFile());
            build.environment().put("API", Jar.API.toString());
            build.environment().put("SITE", GANGWAY.site().path().toString());
            build.environment()
                    .merge("PATH", System.getProperty("java.home") + "/bin", (path, jdk) -> jdk + ":" + path);
            Run.of(build).succeeds();
        }
        GANGWAY.awaitLog("example.text is live");
        GANGWAY.edit(SETTINGS.formatted("hi") + manual.block(heading, "toml"));
        assertThat(GANGWAY.get("/ping").ok()).isEqualTo("pong");
        GANGWAY.edit(SETTINGS.formatted("hi"));
    }

    @Test
    void itsKeysAreCheckedAndAnEditAppliesWhole() {
        GANGWAY.with("gangway.toml", SETTINGS.formatted("no").replace("times", "tiems"));
        GANGWAY.awaitLog("gangway.toml:6: unknown key route.tiems; did you mean times?");
        assertThat(GANGWAY.get("/say").ok()).isEqualTo("hihi");
        GANGWAY.edit(SETTINGS.formatted("yo"));
        assertThat(GANGWAY.get("/say").ok()).isEqualTo("yoyo");
        GANGWAY.edit(SETTINGS.formatted("hi"));
    }

    @Test
    void itsRequestsAreHeldAndEditsAreTakenWhileItIsAway() {
        shell("stop example.say");
        var route = CompletableFuture.supplyAsync(() -> GANGWAY.get("/say").ok(), task -> new Thread(task).start());
        var page = CompletableFuture.supplyAsync(() -> GANGWAY.get("/?on").ok(), task -> new Thread(task).start());
        GANGWAY.edit(SETTINGS.formatted("hi") + "timeout = \"30s\"\n");
        assertThat(route).isNotDone();
        shell("start example.say");
        assertThat(route.join()).isEqualTo("hihi");
        assertThat(page.join()).isEqualTo("[ahoy on]");
    }

    @Test
    void anEditThatCameBeforeItsBundleIsAppliedWithIt() {
        try (Gangway late = new Gangway("[listen]\nhttp = 0\n").start()) {
            late.with("gangway.toml", SETTINGS.formatted("hi"));
            late.awaitLog("a route needs exactly one of page, backend, cgi and files");
            late.site().write("deploy/say.jar", PLUG_IN.bytes());
            late.awaitLog("the edit was applied");
            assertThat(late.get("/say").ok()).isEqualTo("hihi");
        }
    }
}
