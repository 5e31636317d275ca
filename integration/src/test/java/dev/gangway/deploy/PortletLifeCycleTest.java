package dev.gangway.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Jar;
import dev.gangway.testing.Load;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Run;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A portlet's start, settings and close. {@code /?KEY} is a page of that portlet alone, or its fallback. */
class PortletLifeCycleTest {
    private static final String SERVICES = "META-INF/services/dev.gangway.api.portlet.Portlet";
    private static final String IMPORTS = "Import-Package: dev.gangway.api.portlet";
    private static final String SETTINGS =
            """
            listen.http = 0
            log.access = "off"
            route = [{ path = "/", page = "page" }]
            """;
    private static final AtomicInteger KEYS = new AtomicInteger();

    @RegisterExtension
    static final Gangway GANGWAY = site();

    private final Operator operator = new Operator(GANGWAY);
    private final String key = "p" + KEYS.incrementAndGet();

    private static Gangway site() {
        Gangway gangway = new Gangway(SETTINGS);
        gangway.site().write("deploy/page.jar", Jar.pageThatIncludesByQuery().bytes());
        return gangway;
    }

    @Test
    void eachNewEnvStartsAnotherInstanceAndLosesNoRequest() {
        configure("a0");
        deploy(recording("v"), "v a0 a0");
        try (Load load = new Load(this::checkConsistent, this::checkConsistent)) {
            for (String word : List.of("a1", "a2")) {
                configure(word);
                assertThat(shown()).isEqualTo("v " + word + " " + word);
                load.awaitMore();
                awaitEvents(events -> assertThat(events).hasSize(word.equals("a1") ? 3 : 5));
            }
            GANGWAY.edit(settings("a2") + "porthole." + key + ".workers = 2\n");
        }

        assertThat(events()).containsExactly("start v a0", "start v a1", "close v a0", "start v a2", "close v a1");
        assertThat(GANGWAY.get("/?" + key, "Word: forged").ok()).isEqualTo("v a2 a2");
    }

    @Test
    void aRunUnderWayFinishesBeforeItsInstanceIsClosedAndItsJarGoes() {
        configure("old");
        deploy(recording("v1").with("example/late.txt", "+resource"), "v1 old old");
        var slow = CompletableFuture.supplyAsync(
                () -> GANGWAY.get("/?" + key, "Hold: 1").ok(), task -> new Thread(task).start());
        awaitEvents(events -> assertThat(events).contains("hold v1 old"));

        configure("new");
        deploy(recording("v2"), "v2 new new");
        awaitEvents(events -> assertThat(events).contains("close v1 new"));
        assertThat(events()).doesNotContain("close v1 old");
        GANGWAY.with(key + ".go", "");

        assertThat(slow.join()).isEqualTo("v1 old old+resource");
        awaitEvents(events -> assertThat(events).endsWith("close v1 old"));
        Patience.eventually(
                () -> assertThat(operator.shell("lb -s").lines().filter(line -> line.contains("|" + key + " ")))
                        .hasSize(1));
    }

    @Test
    void aStartThatFailsRefusesTheEditOrTheJarUntilTheSettingsAreMended() {
        configure("not-v2");
        deploy(recording("v1"), "v1 not-v2 not-v2");
        try (Load load = new Load(() -> assertThat(shown()).isEqualTo("v1 not-v2 not-v2"))) {
            GANGWAY.with("gangway.toml", settings("not-v1"));
            GANGWAY.awaitLog("gangway.toml:4: the portlet " + key + " did not start", "cannot use not-v1");
            GANGWAY.awaitLog("the edit was not applied");
            put(recording("v2"));
            GANGWAY.awaitLog(key + ".jar is refused: the portlet " + key + " did not start", "cannot use not-v2");
            load.awaitMore();
        }
        awaitEvents(events -> assertThat(events).contains("close v1 not-v1", "close v2 not-v2"));
        Patience.eventually(() -> assertThat(operator.shell("deployments")).contains("cannot use (secret)"));

        configure("fine");
        awaitShown("v2 fine fine");
    }

    @Test
    void theDaemonStartsItBeforeItIsReadyAndClosesItWhenItStops() {
        try (Gangway own = site().with("gangway.toml", settings("é"))) {
            own.site().write("deploy/own.jar", recording("v").bytes());
            assertThat(own.start().get("/?" + key).ok()).isEqualTo("v é é");
            own.server().stop();
            assertThat(own.site().read(key + ".events")).isEqualTo("start v é\nclose v é\n");
        }
    }

    @Test
    void aComponentIsStartedAgainButNeverClosedAndOneThatWouldNotRunIsRefused() {
        configure("one");
        deploy(declared(recording("v1"), ""), "v1 one one");
        configure("two");
        try (Load load = new Load(() -> assertThat(shown()).isEqualTo("v1 two two"))) {
            put(declared(recording("v2"), "configuration-policy='require'"));
            GANGWAY.awaitLog(key + ".jar is refused: the component main waits for a configuration");
            put(declared(recording("v3"), "enabled='false'"));
            GANGWAY.awaitLog(key + ".jar is refused: holds no portlet");
            load.awaitMore();
        }
        assertThat(events()).containsExactly("start v1 one", "start v1 two");
    }

    @Test
    void h2InsideTheJarWorksFromTheFirstRequestOfEachSwapAndLeavesNoClassLoader() {
        Path h2 = Folder.io(() -> Path.of(org.h2.Driver.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toURI()));
        Jar jar = Jar.portlet(
                        key,
                        """
                try (var db = java.sql.DriverManager.getConnection("jdbc:h2:mem:"); var row = db.createStatement().executeQuery("select 6 * 7")) {
                    row.next();
                    response.text(row.getInt(1) + " " + new String(getClass().getResourceAsStream("/version").readAllBytes()));
                }
                """)
                .unpack(h2)
                .without("META-INF/MANIFEST.MF");
        deploy(jar.with("version", "0"), "42 0");
        try (Load load = new Load(() -> assertThat(shown()).matches("42 \\d"))) {
            for (String version : List.of("1", "2")) {
                deploy(jar.with("version", version), "42 " + version);
                load.awaitMore();
            }
        }

        Patience.eventually(() -> assertThat(copiesOfH2()).isEqualTo(1));
        assertThat(GANGWAY.log()).doesNotContain("JDBC", "No suitable driver");
    }

    @Test
    void whatWasCompiledAgainstTheFirstReleaseRunsUnchanged() {
        String source =
                """
                package example;
                import dev.gangway.api.portlet.*;
                import java.util.*;
                public class Main implements Portlet {
                    public String key() { return "%s"; }
                    public void start() { throw new IllegalStateException("its own, and no hook"); }
                    public void render(PortletRequest in, PortletResponse out) throws Exception {
                        String note = "scope-session note";
                        in.setTelegram(note, "<%s>");
                        out.status(200).header("X-Old", "1").text(in.telegram(note).get()).html(" ").text("" + List.of(
                                in.deleteTelegram(note), in.variable("request-method").get(), in.query("no"), in.argument("no"),
                                in.arguments(), in.path(), in.id(), in.preferons(), in.product(), in.isFronted(), in.body().read()));
                        out.include("absent", Map.of()).body().flush();
                        if (sales().size() > 0) out.burst();
                    }
                }
                """;
        String rest = " [true, GET, Optional.empty, Optional.empty, {}, page/" + key
                + ", p-1, [], Optional.empty, false, -1]";
        Path released = Path.of("src/test/resources/portlet-api-1.0");

        deploy(
                new Jar().compile(source.formatted(key, "plain"), released).with(SERVICES, "example.Main"),
                "&lt;plain&gt;" + rest);
        Jar bundle =
                new Jar().compile(source.formatted(key, "bundle"), released).with(SERVICES, "example.Main");
        deploy(bundle.asBundle(key, IMPORTS + ";version=\"[1.0,1.1)\""), "&lt;bundle&gt;" + rest);
    }

    /** It shows its word as it was started with it and as its request has it, and notes what happens to it in a file. */
    private Jar recording(String version) {
        return new Jar()
                .with(SERVICES, "example.Main")
                .compile(
                        """
                package example;
                import dev.gangway.api.portlet.*;
                import java.nio.file.*;
                public class Main implements Portlet, AutoCloseable {
                    static final String KEY = "%s", VERSION = "%s";
                    Path site;
                    String word;
                    volatile boolean closed;
                    public String key() { return KEY; }
                    public void start(PortletConfig config) throws Exception {
                        site = config.site();
                        word = config.env().get("HTTP_WORD");
                        note("start");
                        if (word.equals("not-" + VERSION)) throw new IllegalArgumentException("cannot use " + word);
                    }
                    public void render(PortletRequest request, PortletResponse response) throws Exception {
                        response.text(VERSION + " " + word + " " + request.variable("http-word").get());
                        if (request.variable("HTTP_HOLD").isPresent()) {
                            note("hold");
                            while (!Files.exists(site.resolve(KEY + ".go"))) Thread.sleep(10);
                            response.body().write(getClass().getResourceAsStream("late.txt").readAllBytes());
                        }
                        if (closed) response.text(" closed");
                    }
                    public void close() throws Exception { closed = true; note("close"); }
                    void note(String event) throws Exception {
                        Files.writeString(site.resolve(KEY + ".events"), event + " " + VERSION + " " + word + "\\n",
                                StandardOpenOption.CREATE, StandardOpenOption.APPEND);
                    }
                }
                """
                                .formatted(key, version));
    }

    private Jar declared(Jar jar, String attribute) {
        return jar.without(SERVICES)
                .asBundle(key, IMPORTS, "Service-Component: main.xml")
                .with(
                        "main.xml",
                        """
                <component xmlns="http://www.osgi.org/xmlns/scr/v1.4.0" name="main" %s>
                  <implementation xmlns="" class="example.Main"/>
                  <service xmlns=""><provide interface="dev.gangway.api.portlet.Portlet"/></service>
                </component>
                """
                                .formatted(attribute));
    }

    /** Each copy has a driver of its own. The histogram counts what is left after a full collection. */
    private static long copiesOfH2() {
        String pid = Long.toString(GANGWAY.server().process().pid());
        String histogram = Run.of(System.getProperty("java.home") + "/bin/jcmd", pid, "GC.class_histogram")
                .succeeds()
                .out();
        return Pattern.compile(" org\\.h2\\.Driver\n")
                .matcher(histogram)
                .results()
                .count();
    }

    private String settings(String word) {
        return SETTINGS + "porthole.%s.env.HTTP_WORD = '%s'\nporthole.%1$s.timeout = '5m'\n".formatted(key, word);
    }

    private void configure(String word) {
        GANGWAY.edit(settings(word));
    }

    /** It could not start with the next test's settings. */
    @AfterEach
    void withdraw() {
        Folder.io(() -> Files.deleteIfExists(GANGWAY.site().resolve("deploy/" + key + ".jar")));
        awaitShown("fallback");
    }

    private void checkConsistent() {
        assertThat(shown()).matches("v (a\\d) \\1");
    }

    private List<String> events() {
        return GANGWAY.site().read(key + ".events").lines().toList();
    }

    private void awaitEvents(Consumer<List<String>> check) {
        Patience.eventually(() -> check.accept(events()));
    }

    private String shown() {
        return GANGWAY.get("/?" + key).ok();
    }

    private void awaitShown(String text) {
        Patience.eventually(() -> assertThat(shown()).isEqualTo(text));
    }

    private void put(Jar jar) {
        GANGWAY.site().write("deploy/" + key + ".jar", jar.bytes());
    }

    private void deploy(Jar jar, String then) {
        put(jar);
        awaitShown(then);
    }
}
