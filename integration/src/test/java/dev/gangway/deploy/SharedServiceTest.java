package dev.gangway.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Jar;
import dev.gangway.testing.Load;
import dev.gangway.testing.Manual;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Run;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Bundles that share packages and services are upgraded under load. {@code /?KEY} shows a porthole. */
class SharedServiceTest {
    private static final String GUIDE = "Build and deploy both bundles";
    private static final String COMPONENT =
            """
            <scr:component xmlns:scr="http://www.osgi.org/xmlns/scr/v1.4.0" name="%1$s" deactivate="stop">
              <implementation class="%1$s.Main"/>
              <service><provide interface="%2$s"/></service>
              %3$s
            </scr:component>
            """;

    @RegisterExtension
    static final Gangway GANGWAY = site();

    private final Operator operator = new Operator(GANGWAY);

    private static Gangway site() {
        Gangway gangway = new Gangway(
                """
                listen.http = 0
                log.access = "off"
                route = [{ path = "/", page = "page" }]
                """);
        gangway.site().write("deploy/page.jar", Jar.pageThatIncludesByQuery().bytes());
        return gangway;
    }

    @Test
    void theManualsExampleRunsIsUpgradedAndIsRolledBack() {
        Manual manual = new Manual("guides/sharing-a-service.md");
        List<String> sources = manual.blocks(GUIDE, "java");
        String build = manual.block(GUIDE, "sh");
        try (Folder work = new Folder()
                .write("Prices.java", sources.get(0))
                .write("ListPrices.java", sources.get(1))
                .write("Shop.java", sources.get(2))) {
            run(work, build);
            awaitShown("shop", "Tea costs 250 cents.");

            work.write("ListPrices.java", sources.get(1).replace("250", "300"));
            run(work, build.replace("VERSION=1.0", "VERSION=1.1").replaceFirst("\ncp .*", ""));
            try (Load load = load("shop", "Tea costs (250|300) cents.")) {
                run(work, "cp prices-1.1.jar \"$SITE/deploy/\"");
                awaitShown("shop", "Tea costs 300 cents.");
                manual.block("Upgrade the service", "text").lines().forEach(GANGWAY::awaitLog);
                remove("prices-1.1.jar");
                awaitShown("shop", "Tea costs 250 cents.");
                load.awaitMore();
            }
        }
        awaitOneInstalled("prices");
        awaitOneInstalled("shop");
    }

    @Test
    void requestsAreHeldWhileAServiceIsReplacedAndNoneMeetsOneThatHasStopped() {
        Jar api = api("held", 1, 0, "");
        put("held.api.jar", api);
        put("held.provider.jar", provider("held", api, 1, "one"));
        put("held.user.jar", user("held", "user", api, 1, "reluctant"));
        put("held.greedy.jar", user("held", "greedy", api, 1, "greedy"));
        awaitShown("held-user", "one 1.0");
        awaitShown("held-greedy", "one 1.0");

        try (Load reluctant = load("held-user", "(one|two) 1.0");
                Load greedy = load("held-greedy", "(one|two) 1.0")) {
            put("held.provider.jar", provider("held", api, 1, "two"));
            awaitShown("held-user", "two 1.0");
            awaitShown("held-greedy", "two 1.0");
            operator.shell("update held.provider");
            reluctant.awaitMore();
            greedy.awaitMore();
        }
        remove("held.provider.jar");
        awaitShown("held-user", "fallback");
    }

    @Test
    void theUsersOfAnApiMoveToItsNewVersionTogetherOrNotAtAll() {
        Jar first = api("wired", 1, 0, "");
        put("wired.api.jar", first);
        put("wired.provider.jar", provider("wired", first, 1, "one"));
        put("wired.user.jar", user("wired", "user", first, 1, "reluctant"));
        awaitShown("wired-user", "one 1.0");

        try (Load load = load("wired-user", "one 1.[01]|two 2.0")) {
            Jar second = api("wired", 1, 1, "");
            put("wired.api.jar", second);
            awaitShown("wired-user", "one 1.1");
            put("wired.next.jar", user("wired", "next", second, 1, "reluctant"));
            awaitShown("wired-next", "one 1.1");
            remove("wired.next.jar");

            put("wired.api.jar", api("wired", 1, 2, "private"));
            GANGWAY.awaitLog("WARN wired.api 1.1.0 is still in use by", "needs wired.api.Main.version(...)");
            assertThat(operator.shell("deployments")).contains("wired.api 1.1.0 is still in use by");
            load.awaitMore();

            Jar third = api("wired", 2, 0, "");
            put("wired.api.jar", third);
            GANGWAY.awaitLog("WARN wired.api 1.1.0 is still in use by", "with wired.api 2.0.0", "cannot be resolved");
            put("wired.user.jar", user("wired", "user", third, 2, "reluctant"));
            GANGWAY.awaitLog("wired.user.jar is refused", "its provider uses another version");
            put("wired.provider.jar", provider("wired", third, 2, "two"));
            awaitShown("wired-user", "two 2.0");
            load.awaitMore();
        }
        List.of("wired.api", "wired.provider", "wired.user").forEach(this::awaitOneInstalled);
        assertThat(operator.shell("deployments")).doesNotContain("wired.api 1.1.0");
    }

    @Test
    void aPlainJarKeepsALibraryThatIsRemovedAndMovesToTheNextOne() {
        Jar first = api("plain", 1, 0, "");
        put("plain.api-1.0.jar", first);
        put(
                "plain.jar",
                new Jar()
                        .with("META-INF/services/dev.gangway.api.portlet.Portlet", "plain.user.Main\n")
                        .compileAgainst(first, portlet("plain", "user", "\"plain\"")));
        awaitShown("plain-user", "plain 1.0");

        try (Load load = load("plain-user", "plain 1.[01]")) {
            remove("plain.api-1.0.jar");
            GANGWAY.awaitLog("plain.api 1.0.0 is still in use by plain: its jar has gone");
            put("plain.api-1.1.jar", api("plain", 1, 1, ""));
            awaitShown("plain-user", "plain 1.1");
            load.awaitMore();
        }
        operator.shell("stop plain");
        put("plain.api-1.2.jar", api("plain", 1, 2, ""));
        GANGWAY.awaitLog("plain.api 1.1.0 is still in use by plain", "a restart is needed to use plain.api 1.2.0");
    }

    /** The interface {@code GROUP.api.Main}, whose static method tells its version unless {@code access} hides it. */
    private static Jar api(String group, int major, int minor, String access) {
        String version = major + "." + minor;
        return new Jar()
                .compile(
                        "package %s.api; public interface Main { String word(); %s static String version() { return \"%s\"; } }"
                                .formatted(group, access, version))
                .asBundle(
                        group + ".api; singleton:=true",
                        "Bundle-Version: " + version,
                        "Export-Package: " + group + ".api;version=" + version);
    }

    /** A service that takes its time, and fails if it is deactivated meanwhile. */
    private static Jar provider(String group, Jar api, int major, String word) {
        String source =
                """
                package %1$s.provider;
                public class Main implements %1$s.api.Main {
                    private volatile boolean stopped;
                    public void stop() { stopped = true; }
                    public String word() {
                        java.util.concurrent.locks.LockSupport.parkNanos(20_000_000);
                        return stopped ? "stopped" : "%2$s";
                    }
                }
                """;
        String ranking =
                "<property name='service.ranking' type='Integer' value='%d'/>".formatted(word.equals("one") ? 1 : 2);
        return new Jar()
                .compileAgainst(api, source.formatted(group, word))
                .with("main.xml", COMPONENT.formatted(group + ".provider", group + ".api.Main", ranking))
                .asBundle(group + ".provider", imports(group, major), "Service-Component: main.xml");
    }

    private static Jar user(String group, String name, Jar api, int major, String option) {
        String reference = "<reference name='service' interface='%s.api.Main' field='service' policy-option='%s'/>"
                .formatted(group, option);
        return new Jar()
                .compileAgainst(api, portlet(group, name, "service.word()"))
                .with("main.xml", COMPONENT.formatted(group + "." + name, "dev.gangway.api.portlet.Portlet", reference))
                .asBundle(group + "." + name, imports(group, major), "Service-Component: main.xml");
    }

    /** A portlet with the key GROUP-NAME. It is slow to start, so that requests arrive while it is away. */
    private static String portlet(String group, String name, String word) {
        return """
                package %1$s.%2$s;
                import dev.gangway.api.portlet.*;
                public class Main implements Portlet {
                    private %1$s.api.Main service;
                    public String key() { return "%1$s-%2$s"; }
                    public void start(PortletConfig config) throws Exception { Thread.sleep(50); }
                    public void stop() {}
                    public void render(PortletRequest request, PortletResponse response) throws Exception {
                        response.text(%3$s + " " + %1$s.api.Main.version());
                    }
                }
                """
                .formatted(group, name, word);
    }

    private static String imports(String group, int major) {
        return "Import-Package: dev.gangway.api.portlet,%s.api;version=\"[%d,%d)\"".formatted(group, major, major + 1);
    }

    private static Load load(String key, String regex) {
        Runnable visitor = () -> assertThat(GANGWAY.get("/?" + key).ok()).matches(regex);
        return new Load(visitor, visitor);
    }

    private static void run(Folder work, String script) {
        ProcessBuilder shell =
                new ProcessBuilder("sh", "-euc", script).directory(work.path().toFile());
        shell.environment()
                .put("API", Jar.API.resolveSibling("dev.gangway.portlet.jar").toString());
        shell.environment().put("SITE", GANGWAY.site().path().toString());
        shell.environment().merge("PATH", System.getProperty("java.home") + "/bin", (path, jdk) -> jdk + ":" + path);
        Run.of(shell).succeeds();
    }

    private static void put(String name, Jar jar) {
        GANGWAY.site().write("deploy/" + name, jar.bytes());
    }

    private static void remove(String name) {
        Folder.io(() -> Files.deleteIfExists(GANGWAY.site().resolve("deploy/" + name)));
    }

    private static void awaitShown(String key, String text) {
        Patience.eventually(() -> assertThat(GANGWAY.get("/?" + key).ok()).isEqualTo(text));
    }

    private void awaitOneInstalled(String name) {
        Patience.eventually(() -> assertThat(Swap.states(name, operator)).hasSize(1));
    }
}
