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
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Portlets in the deploy folder. {@code /?KEY} is a page of that portlet alone, or its fallback. */
class DeployTest {
    private static final String FALLBACK = "fallback";
    private static final String IMPORTS = "Import-Package: dev.gangway.api.portlet";
    private static final AtomicInteger KEYS = new AtomicInteger();

    @RegisterExtension
    static final Gangway GANGWAY = site();

    private final Operator operator = new Operator(GANGWAY);
    private final String key = "p" + KEYS.incrementAndGet();
    private final String file = key + ".jar";

    /** The page is a portlet too, so it must be live before the ready line. */
    private static Gangway site() {
        Gangway gangway = new Gangway(
                """
                listen = { http = 0, admin = 0 }
                log.access = "off"
                route = [{ path = "/", page = "page" }]
                """);
        gangway.site().write("deploy/page.jar", Jar.pageThatIncludesByQuery().bytes());
        return gangway;
    }

    @Test
    void aJarGoesLiveIsReplacedWithNoMomentOfFallbackAndIsWithdrawn() {
        assertThat(shown()).isEqualTo(FALLBACK);
        deploy(file, saying("v0"), "v0");
        try (Load load = new Load(() -> assertThat(shown()).matches("v\\d"), () -> assertThat(shown())
                .matches("v\\d"))) {
            for (String version : List.of("v1", "v2", "v3")) {
                deploy(file, saying(version), version);
                load.awaitMore();
            }
        }
        remove(file, FALLBACK);
        Patience.eventually(() -> assertThat(operator.shell("lb -s")).doesNotContain("|" + key + " "));
    }

    @Test
    void aNewerJarDropsTheProductsOfTheOld() {
        String sales = "public List<String> sales() { return List.of(\"g-view; last-checked=1h\"); }";
        deploy(file, Jar.portlet(key, "response.text(\"old\");", sales), "old");
        Patience.eventually(
                () -> assertThat(operator.shell("trace '/?" + key + "'")).containsPattern(key + " .* hit"));

        deploy(file, Jar.portlet(key, "response.text(\"new\");", sales), "new");
    }

    @Test
    void ofTwoFilesTheHigherVersionServesAndTheOtherWaits() {
        deploy(key + "-1.10.jar", saying("ten"), "ten");
        put(key + "-1.9.jar", saying("nine").bytes());
        awaitRow(key + "-1.9.jar", "superseded", "by " + key + "-1.10.jar");
        GANGWAY.awaitLog("deploy/" + key + "-1.9.jar is superseded by " + key + "-1.10.jar");
        assertThat(shown()).isEqualTo("ten");

        try (Load load = new Load(() -> assertThat(shown()).isIn("ten", "nine"))) {
            remove(key + "-1.10.jar", "nine");
            load.awaitMore();
        }
    }

    @Test
    void overwritingAFileWithALowerVersionRollsBack() {
        deploy(file, saying("two").asBundle(key, IMPORTS, "Bundle-Version: 2"), "two");
        deploy(file, saying("one").asBundle(key, IMPORTS, "Bundle-Version: 1"), "one");
        awaitRow(file, "live", key + " 1.0.0");
    }

    @Test
    void aFileThatChangesItsNameInsideStillReplacesOnlyIfItWorks() {
        String name = "org.example." + key;
        deploy(file, saying("plain"), "plain");
        try (Load load = new Load(() -> assertThat(shown()).isEqualTo("plain"))) {
            put(file, saying("broken").asBundle(name, IMPORTS + ",org.absent").bytes());
            awaitRow(file, "refused", "(package=org.absent)");
            load.awaitMore();
        }
        deploy(file, saying("bundle").asBundle(name, IMPORTS), "bundle");
        Patience.eventually(() -> assertThat(operator.shell("lb -s")).doesNotContain("|" + key + " "));
        awaitRow(file, "live", name);
    }

    @Test
    void everyKindOfBadJarLeavesTheOldServingAndSaysWhy() {
        byte[] good = saying("new").bytes();
        Map<String, byte[]> bad = new LinkedHashMap<>();
        bad.put("is not a whole jar", Arrays.copyOf(good, good.length / 2));
        bad.put(
                "holds no portlet",
                saying("new").without("META-INF/services/.*").bytes());
        bad.put("example.Main not found", saying("new").without(".*class").bytes());
        bad.put(
                "ClassFormatError",
                saying("new").with("example/Main.class", "nonsense").bytes());
        bad.put(
                "compiled for a newer Java",
                saying("new")
                        .edit(".*class", code -> code.substring(0, 7) + '\u00ff' + code.substring(8))
                        .bytes());
        bad.put(
                "it needs (package=org.absent)",
                saying("new").asBundle(key, IMPORTS + ",org.absent").bytes());
        bad.put(
                "main failed (java.lang.ClassNotFound",
                declared(saying("new")).without(".*class").bytes());
        bad.put("no luck", throwing("no luck").bytes());
        bad.put("no components", declared(throwing("no components")).bytes());
        bad.put("has the key \"a b\"", Jar.portlet("a b", "").bytes());
        bad.put("has the key \"c d\"", declared(Jar.portlet("c d", "")).bytes());
        bad.put(
                "has the key page, and so has the bundle page",
                Jar.portlet("page", "").bytes());
        deploy(file, saying("old"), "old");

        try (Load load = new Load(() -> assertThat(shown()).isEqualTo("old"))) {
            bad.forEach((reason, jar) -> {
                put(file, jar);
                GANGWAY.awaitLog("ERROR", "deploy/" + file + " is refused", reason);
                awaitRow(file, "refused", reason);
                load.awaitMore();
            });
        }
        assertThat(operator.get("gangway-deployments").ok()).contains("and so has the bundle page");
        assertThat(operator.shell("lb -s").lines().filter(line -> line.contains("|" + key + " ")))
                .hasSize(1);
        deploy(file, saying("mended"), "mended");
    }

    @Test
    void aBundleMayUseDeclarativeServices() {
        deploy(file, declared(saying("first")), "first");
        try (Load load = new Load(() -> assertThat(shown()).isIn("first", "second"))) {
            deploy(file, declared(saying("second")), "second");
            load.awaitMore();
        }
    }

    @Test
    void aBundleThatNeedsALibraryGoesLiveWhenThatArrives() {
        put(file, saying("linked").asBundle(key, IMPORTS + ",library").bytes());
        awaitRow(file, "refused", "(package=library)");

        Jar library = new Jar().compile("package library; public class Main {}");
        deploy("library.jar", library.asBundle("library", "Export-Package: library"), "linked");
    }

    @Test
    void aDeployedBundleCanBeStoppedStartedAndUninstalledByHand() {
        deploy(file, saying("here"), "here");

        operator.shell("stop " + key);
        awaitShown(FALLBACK);
        awaitRow(file, "stopped");
        operator.shell("start " + key + "; update " + key);
        awaitShown("here");
        operator.shell("uninstall " + key);
        awaitRow(file, "refused", "was uninstalled");
        deploy(file, saying("again"), "again");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"dev.gangway.core", "dev.gangway.store", "dev.gangway.api", "org.apache.felix.gogo.command"})
    void aBundleThatCannotBeSwappedIsRefused(String name) {
        put(file, new Jar().asBundle(name, "Bundle-Version: 9").bytes());

        awaitRow(file, "refused", name + " cannot be swapped");
    }

    @Test
    void checkAndRenderSeeTheJarsAndWriteNothing() {
        try (Gangway idle = site()) {
            Folder site =
                    idle.site().write("deploy/good.jar", saying("rendered").bytes());
            assertThat(Run.gangway("render", site.path(), "/?" + key).succeeds().out())
                    .isEqualTo("rendered");

            Run check = Run.gangway("check", site.write("deploy/torn.jar", "PK").path());
            assertThat(check.status()).isEqualTo(1);
            assertThat(check.out()).contains("deploy/torn.jar: is not a whole jar", "1 error, no warnings");
            assertThat(site.resolve("state")).doesNotExist();
        }
    }

    private Jar saying(String text) {
        return Jar.portlet(key, "response.text(\"" + text + "\");");
    }

    private Jar throwing(String message) {
        return Jar.portlet(key, "", "public Main() { throw new IllegalStateException(\"" + message + "\"); }");
    }

    private Jar declared(Jar jar) {
        return jar.without("META-INF/services/.*")
                .asBundle(key, IMPORTS, "Service-Component: main.xml")
                .with(
                        "main.xml",
                        """
                        <component xmlns="http://www.osgi.org/xmlns/scr/v1.4.0" name="main">
                          <implementation xmlns="" class="example.Main"/>
                          <service xmlns=""><provide interface="dev.gangway.api.portlet.Portlet"/></service>
                        </component>
                        """);
    }

    private String shown() {
        return GANGWAY.get("/?" + key).ok();
    }

    private void awaitShown(String text) {
        Patience.eventually(() -> assertThat(shown()).isEqualTo(text));
    }

    private static void put(String name, byte[] jar) {
        GANGWAY.site().write("deploy/" + name, jar);
    }

    private void deploy(String name, Jar jar, String then) {
        put(name, jar.bytes());
        awaitShown(then);
    }

    private void remove(String name, String then) {
        Folder.io(() -> Files.deleteIfExists(GANGWAY.site().resolve("deploy/" + name)));
        awaitShown(then);
    }

    private void awaitRow(String name, String... parts) {
        Patience.eventually(
                () -> assertThat(operator.shell("deployments").lines().filter(row -> row.startsWith(name)))
                        .singleElement()
                        .asString()
                        .contains(parts));
    }
}
