package dev.gangway.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Jar;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Run;
import java.io.File;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A jar with libraries in it: what it sees, what it logs, and what it is refused for. {@code /?KEY} shows a porthole. */
class PlainJarTest {
    private static final String SETTINGS =
            """
            listen.http = 0
            log.access = "off"
            route = [{ path = "/", page = "page" }]
            """;

    private static final Jar TOOL = new Jar()
            .compile("package org.tool; public class Main { public static String use() { return \"tool\"; } }");

    /** A library that needs {@link #TOOL} for one of its two methods. */
    private static final Jar ENGINE = new Jar()
            .compileAgainst(
                    TOOL,
                    """
                    package org.engine;
                    public class Main {
                        public static String plain() { return "plain"; }
                        public static String fancy() { return org.tool.Main.use(); }
                    }
                    """);

    private static final Jar LIBRARIES = new Jar().pack(TOOL).pack(ENGINE);

    @RegisterExtension
    static final Gangway GANGWAY = site();

    private static Gangway site() {
        Gangway gangway = new Gangway(SETTINGS).with("portholes/early.html", "the site's");
        gangway.site()
                .write("deploy/page.jar", Jar.pageThatIncludesByQuery().bytes())
                .write("deploy/early.jar", saying("early", "\"from the jar\"").bytes())
                .write("deploy/aged.jar", incomplete("aged").bytes())
                .write("deploy/pair-1.0.jar", saying("pair", "\"whole\"").bytes())
                .write("deploy/pair-1.1.jar", incomplete("pair").bytes());
        return gangway;
    }

    @Test
    void itsResourcesAreFilesInAJarThatCanBeScannedAndItLeavesNoFileOpen() {
        String scan =
                """
                ClassLoader loader = Thread.currentThread().getContextClassLoader();
                var folder = new java.net.URL(loader.getResources("org/tool/").nextElement().toString());
                var jar = ((java.net.JarURLConnection) folder.openConnection()).getJarFile();
                response.text(jar.stream().map(Object::toString).filter(name -> name.startsWith("org/tool/M")).toList() + " "
                        + new java.io.File(Main.class.getProtectionDomain().getCodeSource().getLocation().toURI()).isFile() + " "
                        + java.util.ServiceLoader.load(Portlet.class).stream().count() + " "
                        + (java.util.random.RandomGenerator.getDefault() != null));
                """;
        put("scan.jar", portlet("scan", scan).pack(TOOL).with("META-INF/MANIFEST.MF", "Multi-Release: true\n"));
        awaitShown("scan", "[org/tool/Main.class] true 1 true");

        remove("deploy/scan.jar");
        awaitShown("scan", "fallback");
        File descriptors = new File("/proc/" + GANGWAY.server().process().pid() + "/fd");
        Patience.eventually(
                () -> assertThat(Run.of("ls", "-l", descriptors.toString()).out())
                        .contains("/state/deploy/")
                        .doesNotContainPattern("/state/deploy/\\d+\\.jar \\(deleted\\)"));
    }

    @Test
    void aJarOrBundleWithItsOwnSlf4jWritesToTheDaemonsLogAtTheLevelOfTheSettings() {
        String talk =
                """
                var log = org.slf4j.LoggerFactory.getLogger("example.talk." + key());
                log.info("{} says hello", key());
                log.warn("{} takes care", key());
                response.text("info " + log.isInfoEnabled());
                """;
        put("loud.jar", portlet("loud", talk).unpack(Jar.slf4j()).without("META-INF/MANIFEST.MF"));
        put(
                "osgi.jar",
                portlet("osgi", talk).unpack(Jar.slf4j()).asBundle("osgi", "Import-Package: dev.gangway.api.portlet"));
        for (String key : List.of("loud", "osgi")) {
            awaitShown(key, "info false");
            GANGWAY.awaitLog("WARN " + key + " takes care");
        }

        GANGWAY.edit(SETTINGS + "log.levels = { \"example.talk\" = \"info\" }");
        assertThat(shown("loud")).isEqualTo("info true");
        GANGWAY.awaitLog("INFO loud says hello");

        GANGWAY.site().write("gangway.toml", SETTINGS + "log.levels = { example.talk = \"info\" }");
        GANGWAY.awaitLog("log.levels.example is a table", "in quotes");
        GANGWAY.edit(SETTINGS);
        assertThat(shown("loud")).isEqualTo("info false");
    }

    @Test
    void whatItThrowsIsLoggedWithItsCauseAndTheTraceIsNotRepeated() {
        put(
                "sick.jar",
                portlet(
                        "sick",
                        "throw new Exception(\"outer\" + request.variable(\"HTTP_N\").get(), new Error(\"inner\"));"));
        GANGWAY.awaitLog("sick is live");
        for (int n = 1; n <= 3; n++) {
            assertThat(GANGWAY.get("/?sick", "N: " + n).ok()).isEqualTo("fallback");
        }

        GANGWAY.awaitLog("it threw java.lang.Exception: outer3", "caused by java.lang.Error: inner");
        assertThat(GANGWAY.log()).containsOnlyOnce("\n    Caused by: java.lang.Error: inner");
    }

    @Test
    void aMissingLibraryIsRefusedByNameAndAnOptionalOneIsNot() {
        String fancy = "org.engine.Main.fancy()";
        put("lib.jar", saying("lib", fancy).pack(LIBRARIES));
        awaitShown("lib", "tool");

        put("lib.jar", saying("lib", fancy).pack(TOOL));
        GANGWAY.awaitLog("deploy/lib.jar is refused: needs org.engine.Main, which");
        put("lib.jar", saying("lib", fancy).pack(ENGINE));
        GANGWAY.awaitLog("deploy/lib.jar is refused: needs org.tool.Main, which");
        assertThat(shown("lib")).isEqualTo("tool");

        put("lib.jar", saying("lib", "org.engine.Main.plain()").pack(ENGINE));
        awaitShown("lib", "plain");
    }

    @Test
    void aLibraryThatLooksForALostClassIsRefusedOnlyIfItCannotDoWithout() {
        String source =
                """
                package org.probe;
                public class Main {
                    public static String found = "found";
                    static {
                        try { Class.forName("org.tool.Main"); } catch (ClassNotFoundException e) { %s }
                    }
                }
                """;
        Jar strict = new Jar().compile(source.formatted("throw new IllegalStateException(e);"));
        Jar lenient = new Jar().compile(source.formatted("found = \"not found\";"));
        String render = "response.text(org.probe.Main.found);";
        put("probe.jar", portlet("probe", render, strict).pack(strict).pack(TOOL));
        awaitShown("probe", "found");

        put("probe.jar", portlet("probe", render, strict).pack(strict));
        GANGWAY.awaitLog("deploy/probe.jar is refused: needs org.tool.Main, which");
        assertThat(shown("probe")).isEqualTo("found");

        put("probe.jar", portlet("probe", render, lenient).pack(lenient));
        awaitShown("probe", "not found");
    }

    @Test
    void atTheStartAJarThatLacksAClassRunsUnlessAWholeVersionDoes() {
        assertThat(shown("aged")).isEqualTo("incomplete");
        GANGWAY.awaitLog("WARN deploy/aged.jar runs, but needs org.tool.Main");
        assertThat(GANGWAY.log()).doesNotContain("aged.jar is refused");

        assertThat(shown("pair")).isEqualTo("whole");
        GANGWAY.awaitLog("deploy/pair-1.1.jar is refused: needs org.tool.Main");
    }

    @Test
    void aPortholeOfTheSiteKeepsItsKeyWhicheverCameFirst() {
        GANGWAY.awaitLog("deploy/early.jar is refused", "has the key early, and so has portholes/early.html");
        assertThat(shown("early")).isEqualTo("the site's");
        assertThat(GANGWAY.log()).doesNotContain("early is live");

        put("late.jar", saying("early", "\"from another\""));
        GANGWAY.awaitLog("deploy/late.jar is refused", "has the key early, and so has portholes/early.html");
        remove("deploy/late.jar");
        remove("portholes/early.html");
        awaitShown("early", "from the jar");

        GANGWAY.site().write("other.html", "the table's");
        GANGWAY.edit(SETTINGS + "porthole.early.program = \"other.html\"");
        GANGWAY.awaitLog("deploy/early.jar is refused", "has the key early, and so has other.html");
        assertThat(shown("early")).isEqualTo("the table's");
    }

    private static Jar incomplete(String key) {
        return saying(key, "request.query(\"never\").isPresent() ? org.tool.Main.use() : \"incomplete\"");
    }

    private static Jar saying(String key, String expression) {
        return portlet(key, "response.text(" + expression + ");");
    }

    private static Jar portlet(String key, String render) {
        return portlet(key, render, LIBRARIES);
    }

    private static Jar portlet(String key, String render, Jar libraries) {
        return new Jar()
                .with("META-INF/services/dev.gangway.api.portlet.Portlet", "example.Main\n")
                .compileAgainst(
                        libraries,
                        """
                        package example;
                        import dev.gangway.api.portlet.*;
                        public class Main implements Portlet {
                            public String key() { return "%s"; }
                            public void render(PortletRequest request, PortletResponse response) throws Exception { %s }
                        }
                        """
                                .formatted(key, render));
    }

    private static void put(String name, Jar jar) {
        GANGWAY.site().write("deploy/" + name, jar.bytes());
    }

    private static void remove(String name) {
        Folder.io(() -> Files.deleteIfExists(GANGWAY.site().resolve(name)));
    }

    private static String shown(String key) {
        return GANGWAY.get("/?" + key).ok();
    }

    private static void awaitShown(String key, String text) {
        Patience.eventually(() -> assertThat(shown(key)).isEqualTo(text));
    }
}
