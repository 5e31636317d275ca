package dev.gangway.deploy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Checkout;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Jar;
import dev.gangway.testing.Operator;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Jars that were compiled against the last release's API either work, or are refused with the name of what they lack. */
class ReleasedPlugInTest {
    private static final Path RELEASED = Checkout.TOP.resolve("bundles/api/released/dev.gangway.api.jar");

    /** The narrowest ranges that bnd gives a bundle which is built against that release. */
    private static final String IMPORTS = Stream.of("io", "memory", "process", "site", "status", "store", "text", "web")
            .map(name -> "dev.gangway.api." + name + ";version=\"[0.1,0.2)\"")
            .collect(Collectors.joining(",\n ", "Import-Package: ", ""));

    /** It provides all six services, and uses those of the daemon. */
    private static final Jar PLUG_IN = new Jar()
            .asBundle("example.say", IMPORTS, "Service-Component: keys.xml,say.xml")
            .with(
                    "keys.xml",
                    """
                    <component xmlns="http://www.osgi.org/xmlns/scr/v1.4.0" name="keys" immediate="true">
                      <implementation xmlns="" class="example.Main$Keys"/>
                      <service xmlns="">
                        <provide interface="dev.gangway.api.site.RouteKind"/>
                        <provide interface="dev.gangway.api.site.SettingsReader"/>
                      </service>
                    </component>
                    """)
            .with(
                    "say.xml",
                    """
                    <component xmlns="http://www.osgi.org/xmlns/scr/v1.4.0" name="say" immediate="true" init="3">
                      <implementation xmlns="" class="example.Main"/>
                      <service xmlns="">
                        <provide interface="dev.gangway.api.site.Checker"/>
                        <provide interface="dev.gangway.api.status.StatusReporter"/>
                        <provide interface="dev.gangway.api.web.RouteHandler"/>
                        <provide interface="dev.gangway.api.web.PortholeKind"/>
                      </service>
                      <reference xmlns="" name="site" interface="dev.gangway.api.site.Site" parameter="0"/>
                      <reference xmlns="" name="disk" interface="dev.gangway.api.io.Disk" parameter="1"/>
                      <reference xmlns="" name="router" interface="dev.gangway.api.web.Router" parameter="2"/>
                    </component>
                    """)
            .compile(
                    """
                    package example;
                    import dev.gangway.api.io.*;
                    import dev.gangway.api.memory.*;
                    import dev.gangway.api.site.*;
                    import dev.gangway.api.status.*;
                    import dev.gangway.api.text.*;
                    import dev.gangway.api.web.*;
                    import java.util.*;
                    import java.util.concurrent.CompletableFuture;
                    public record Main(Site site, Disk disk, Router router)
                            implements RouteHandler, PortholeKind, Checker, StatusReporter {
                        public static class Keys implements RouteKind, SettingsReader {
                            public String key() { return "say"; }
                            public Description readRoute(SettingsTable route) {
                                return new Description(word(route), Map.of(), Optional.empty(), false);
                            }
                            public void read(SettingsTable site) { site.namedTables("porthole", Main::word); }
                        }
                        static String word(SettingsTable table) { return table.get("say", ValueType.LINE).orElse(""); }
                        public String key() { return "say"; }
                        public String kind() { return "say"; }
                        public String describe(SettingsTable porthole) { return word(porthole); }
                        public Report report() { return new Report("say", "talkative", List.of(), Optional.empty()); }
                        public List<Problem> checkSettings(Settings settings) {
                            return settings.limits().cache() == 1 << 20
                                    ? List.of(Problem.error(Settings.PLACE, "say needs more cache", "raise it"))
                                    : List.of();
                        }
                        public Target bind(Route route) { return request -> run(route.table(), request); }
                        public CompletableFuture<Response> run(SettingsTable table, Request request) {
                            Request own = new Request("/", Map.of(), Bytes.empty(), request.loop(), request.ended());
                            MemoryAccount memory = own.memory();
                            memory.charge(10);
                            memory.release(10);
                            memory.pin(table, 4096);
                            boolean charged = memory.tryCharge(10) && memory.tryPin(List.of());
                            memory.close();
                            String text = Html.escape(word(table)) + " " + charged + " " + memory.tryCharge(10) + " "
                                    + site.purpose() + " " + router.routeFor("", "/say").get().kind();
                            return request.loop().resume(disk.call(() -> new Response(
                                    200, Headers.of("Content-Type", "text/html"), Bytes.of(Octets.bytes(text)))));
                        }
                    }
                    """,
                    RELEASED);

    private static final String SETTINGS =
            """
            listen.http = 0
            route = [{ path = "/say", say = "<hi>" }, { path = "/", page = "layout" }]
            porthole.word.say = "ahoy"
            """;

    @RegisterExtension
    static final Gangway GANGWAY = site();

    private static Gangway site() {
        Gangway gangway = new Gangway(SETTINGS).with("portholes/layout.html", "[<pgi-include pgi-name=word />]");
        gangway.site().write("deploy/say.jar", PLUG_IN.bytes());
        return gangway;
    }

    /** A portlet whose {@code members} are never run, so that only a look at its code can tell what they need. */
    private static Jar portlet(String key, String members) {
        return new Jar()
                .with("META-INF/services/dev.gangway.api.portlet.Portlet", "example.Main")
                .compile(
                        """
                        package example;
                        import dev.gangway.api.portlet.*;
                        public class Main implements Portlet {
                            public String key() { return "%s"; }
                            public void render(PortletRequest request, PortletResponse response) {}
                            static class Later { long wide = 1L << 40; %s }
                        }
                        """
                                .formatted(key, members),
                        RELEASED);
    }

    private static void assertRefused(String name, Jar jar, String needed) {
        GANGWAY.site().write("deploy/" + name + ".jar", jar.bytes());
        GANGWAY.awaitLog("needs " + needed + ", which this version of Gangway does not have; build it again");
        assertThat(new Operator(GANGWAY).shell("deployments")).containsPattern(name + "\\.jar .*refused");
    }

    @Test
    void aPlugInThatKeepsToThePromisedApiWorks() {
        assertThat(GANGWAY.get("/say").ok()).isEqualTo("&lt;hi&gt; true false SERVE say");
        assertThat(GANGWAY.get("/").ok()).isEqualTo("[ahoy true false SERVE say]");
        assertThat(new Operator(GANGWAY).shell("status")).containsPattern("say.* talkative");
        GANGWAY.with("gangway.toml", SETTINGS + "limits.cache = \"1MiB\"\n");
        GANGWAY.awaitLog("say needs more cache");
        GANGWAY.with("gangway.toml", SETTINGS);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    called    | Object use() { return %s.named("x"); } | dev.gangway.api.io.Threads
                    parameter | void use(%s unused) {}                 | dev.gangway.api.web.HttpCache
                    array     | Object use() { return new %s[1][1]; }  | dev.gangway.api.site.Sockets
                    package   | %s field;                              | dev.gangway.api.cgi.CgiHead
                    """)
    void aJarThatNeedsAClassThatIsGoneIsRefusedByItsName(String name, String member, String gone) {
        assertRefused(name, portlet(name, member.formatted(gone)), gone);
    }

    @Test
    void aBundleIsRefusedForAJarOnItsClassPath() {
        Jar inner = portlet("inner", "dev.gangway.api.web.CgiRunner field;");
        Jar outer = new Jar()
                .asBundle("outer", IMPORTS, "Bundle-ClassPath: .,lib/inner.jar")
                .with("lib/inner.jar", "")
                .edit("lib/inner.jar", empty -> new String(inner.bytes(), ISO_8859_1));
        assertRefused("outer", outer, "dev.gangway.api.web.CgiRunner");
    }

    @Test
    void aJarThatNeedsMembersThatAreGoneIsRefusedByTheirNames() {
        Jar jar = portlet(
                        "members",
                        """
                        Object method() { return dev.gangway.api.io.Bytes.empty(); }
                        Object field() { return dev.gangway.api.site.Settings.PLACE; }
                        Object constructor() { return new dev.gangway.api.site.Place("", 1); }
                        """)
                .edit(".*Later.class", code -> code.replace("empty", "blank")
                        .replace("PLACE", "WHERE")
                        .replace("String;I)V", "String;S)V"));
        assertRefused(
                "members",
                jar,
                "dev.gangway.api.io.Bytes.blank(...), dev.gangway.api.site.Settings.WHERE,"
                        + " new dev.gangway.api.site.Place(...)");
    }

    @Test
    void aBundleThatOnlyImportsAPackageThatIsGoneIsRefusedByItsName() {
        Jar jar = new Jar().asBundle("importer", "Import-Package: dev.gangway.api.fastcgi");
        GANGWAY.site().write("deploy/importer.jar", jar.bytes());
        GANGWAY.awaitLog("cannot be resolved: it needs (package=dev.gangway.api.fastcgi)");
    }

    @Test
    void aJarIsNotRefusedForItsOwnCopyOfAClassOrForAStringOrAFileThatIsNoClass() {
        Jar jar = portlet(
                        "packed", "dev.gangway.api.text.WarnOnce copy; String text = \"Ldev/gangway/api/io/Absent;\";")
                .unpack(RELEASED)
                .without("META-INF/MANIFEST.MF")
                .with("notes.class", "This is no class file.");
        GANGWAY.site().write("deploy/packed.jar", jar.bytes());
        GANGWAY.awaitLog("packed is live");
    }
}
