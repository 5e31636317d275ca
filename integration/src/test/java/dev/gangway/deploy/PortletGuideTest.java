package dev.gangway.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Browser;
import dev.gangway.testing.Checkout;
import dev.gangway.testing.Client;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Jar;
import dev.gangway.testing.Load;
import dev.gangway.testing.Manual;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;

/** Does what {@code docs/guides/portlets.md} says, outside the checkout, with the installation alone. */
class PortletGuideTest {
    private static final Manual GUIDE = new Manual("guides/portlets.md");
    private static final String TESTS_PASS = "Tests run: 4, Failures: 0, Errors: 0";
    private static final Pattern GREETING = Pattern.compile("<h2>\\w+, visitor(.)</h2>");
    private static final Pattern STYLE_SHEET = Pattern.compile("href=\"(/_pgi/[^\"]+)\"");

    /** The builds differ in the mark after the visitor's name, and in the colour of the heading. */
    private static final Map<String, String> COLOURS =
            Map.of(".", "rgb(0, 128, 128)", "!", "rgb(1, 1, 1)", "?", "rgb(2, 2, 2)");

    /** Returns the heading's last character, its colour, and the name and status of each asset, once both have arrived. */
    private static final String INSPECT_PAGE =
            """
            const answer = arguments[0], heading = document.querySelector('h2');
            new PerformanceObserver(() => {
                const assets = performance.getEntriesByType('resource').filter(each => each.name.includes('/_pgi/'));
                if (assets.length == 2 || assets.some(each => each.responseStatus != 200)) {
                    const outcomes = assets.map(each => each.name.split('/').pop() + ' ' + each.responseStatus);
                    answer([heading.textContent.slice(-1), getComputedStyle(heading).color, ...outcomes]);
                }
            }).observe({type: 'resource', buffered: true});
            """;

    /** The site of the first tutorial, with the routes of this one. */
    @RegisterExtension
    static final Gangway GANGWAY = new Gangway("");

    private static final String SETTINGS;

    static {
        Folder site = GANGWAY.site();
        assertThat(site.resolve("gangway.toml").toFile().delete()).isTrue();
        Run.gangway("init", site.path()).succeeds();
        SETTINGS = site.read("gangway.toml").replaceAll("127.0.0.1:\\d+", "127.0.0.1:0")
                + GUIDE.block("A first portlet", "toml")
                + "[[route]]\npath = '/count'\npage = 'views'\n[log]\naccess = 'off'\n";
        site.write("gangway.toml", SETTINGS);
    }

    @Test
    void theProjectPassesItsTestsWorksInABrowserAndIsSwappedOnEachSaveWithNothingLost() throws IOException {
        try (Folder work = new Folder()) {
            linkToMavensDownloads(work.resolve("repository"));
            assertThat(run(work, GUIDE.block("A first portlet", "sh")).out())
                    .contains(TESTS_PASS, "Tests run: 1, Failures: 0, Errors: 0");
            assertThatTheGuideQuotesTheStarters(work);
            GANGWAY.awaitLog("hello 1.0.0 is live, serving hello");
            assertThat(GANGWAY.get("/").ok()).contains("Hello from Gangway");
            GANGWAY.edit(SETTINGS + GUIDE.block("Settings", "toml"));
            assertThat(GANGWAY.get("/hello").ok()).contains("Ahoy, visitor.");
            byte[] earlier = deployOnSave(work);

            try (Browser browser = new Browser()) {
                useTheForm(browser.driver());
                swapUnderLoad(earlier, browser.driver());
            }
        }
    }

    private static void assertThatTheGuideQuotesTheStarters(Folder work) {
        List<String> quoted = Stream.of("A style sheet in the head", "Forms", "Settings")
                .flatMap(heading -> GUIDE.blocks(heading, "java").stream())
                .flatMap(String::lines)
                .map(String::strip)
                .toList();
        assertThat(work.read("hello/src/main/java/example/Greeting.java")).contains(quoted);
        assertThat(GANGWAY.site().read("portholes/layout.html"))
                .contains(GUIDE.block("A style sheet in the head", "html"));
    }

    private static void useTheForm(ChromeDriver chromium) {
        chromium.get(GANGWAY.client().url("/hello"));
        chromium.findElement(By.name("nickname")).sendKeys("<Admiral> of the \"Ocean\" Sea", Keys.ENTER);
        assertThat(chromium.findElement(By.cssSelector("[role=alert]")).getText())
                .contains("1 to 20 characters");
        WebElement input = chromium.findElement(By.name("nickname"));
        assertThat(input.getDomProperty("value")).isEqualTo("<Admiral> of the \"Ocean\" Sea");

        input.clear();
        input.sendKeys("<Zoë>", Keys.ENTER);
        assertThat(chromium.findElement(By.cssSelector("[role=status]")).getText())
                .contains("saved");
        assertThat(chromium.findElement(By.tagName("h2")).getText()).isEqualTo("Ahoy, <Zoë>?");
        assertThat(chromium.getCurrentUrl()).endsWith("/hello?saved");
    }

    /** Has {@code deploy-on-save} make and deploy version 1.1 twice. Returns the first of those jars, and leaves the second serving. */
    private static byte[] deployOnSave(Folder work) throws IOException {
        run(work, "sed -i 's|<version>1.0<|<version>1.1<|' hello/pom.xml");
        save(work, "!");
        String command = "cd hello; exec " + GUIDE.block("From an edit to the browser", "sh");
        try (Server watcher = new Server(shell(work, command))) {
            watcher.awaitReady(() -> watcher.out().contains("Copied hello-1.1.jar"));
            awaitMark("!");
            byte[] first = Files.readAllBytes(GANGWAY.site().resolve("deploy/hello-1.1.jar"));
            save(work, "?");
            awaitMark("?");
            return first;
        }
    }

    /** Overwrites version 1.1, rolls back to 1.0 and upgrades again, while two clients and Chromium keep loading the page. */
    private static void swapUnderLoad(byte[] jar, ChromeDriver chromium) throws IOException {
        chromium.executeCdpCommand("Network.enable", Map.of());
        chromium.executeCdpCommand("Network.setCacheDisabled", Map.of("cacheDisabled", true));
        Map<String, String> styleSheets = new ConcurrentHashMap<>();
        Runnable visitor = () -> fetchThePageAndEveryStyleSheetSoFar(styleSheets);
        try (Load load = new Load(visitor, visitor, () -> reload(chromium))) {
            GANGWAY.site().write("deploy/hello-1.1.jar", jar);
            awaitMark("!");
            load.awaitMore();
            Files.delete(GANGWAY.site().resolve("deploy/hello-1.1.jar"));
            awaitMark(".");
            load.awaitMore();
            GANGWAY.site().write("deploy/hello-1.1.jar", jar);
            awaitMark("!");
            load.awaitMore();
        }
        assertThat(Set.copyOf(styleSheets.values())).hasSize(COLOURS.size());
    }

    /** Edits the template and the style sheet, which then differ from those of every other build. */
    private static void save(Folder work, String mark) {
        String template = "hello/src/main/resources/templates/greeting.mustache";
        String css = "hello/src/main/resources/static/greeting.css";
        work.write(css, work.read(css).replaceFirst("(?s)(h2 \\{.*?color: ).*?;", "$1" + COLOURS.get(mark) + ";"));
        work.write(template, work.read(template).replaceFirst(".</h2>", mark + "</h2>"));
    }

    private static void fetchThePageAndEveryStyleSheetSoFar(Map<String, String> styleSheets) {
        String page = GANGWAY.get("/hello").ok();
        styleSheets.put(find(GREETING, page), find(STYLE_SHEET, page));
        styleSheets.forEach((mark, url) -> {
            assertThat(GANGWAY.get(url).ok()).contains("  color: " + (mark.equals(".") ? "teal" : COLOURS.get(mark)));
            assertThat(GANGWAY.get(url.replace("greeting.css", "wave.svg")).ok())
                    .startsWith("<svg");
        });
    }

    private static void reload(ChromeDriver chromium) {
        chromium.get(GANGWAY.client().url("/hello"));
        List<?> seen = (List<?>) chromium.executeAsyncScript(INSPECT_PAGE);
        assertThat(seen.subList(1, seen.size()))
                .isEqualTo(List.of(COLOURS.get(seen.get(0).toString()), "greeting.css 200", "wave.svg 200"));
    }

    @Test
    void aProjectThatNamesAnEarlierVersionOfGangwayStillBuildsAndPassesItsTest() throws IOException {
        try (Folder work = new Folder()) {
            linkToMavensDownloads(work.resolve("repository"));
            Run build = run(
                    work,
                    """
                    gangway init --portlet hello
                    cd hello
                    sed -i 's|<gangway.version>[^<]*<|<gangway.version>0.1.0<|' pom.xml
                    mvn test
                    """);
            assertThat(build.out()).contains("has been relocated", TESTS_PASS);
        }
    }

    @Test
    void thePortletThatNeedsNoMavenCountsEachVisitorsViews() {
        String source = new Manual("reference/portlets.md").block("The interface", "java");
        try (Folder work = new Folder().write("Views.java", source)) {
            run(work, new Manual("reference/portlet-builds.md").block("Without Maven", "sh"));
        }
        Patience.eventually(() -> assertThat(GANGWAY.get("/count").ok()).isEqualTo("<p>View 1</p>"));

        Client visitor = GANGWAY.client();
        visitor.get("/count");
        assertThat(visitor.get("/count").ok()).isEqualTo("<p>View 2</p>");
    }

    /** A local repository that has the usual one's plugins and libraries, and nothing of Gangway's. */
    private static void linkToMavensDownloads(Path repository) throws IOException {
        Files.createDirectories(repository);
        try (Stream<Path> groups = Files.list(Path.of(System.getProperty("localRepository")))) {
            for (Path group : groups.filter(each -> !each.endsWith("dev")).toList()) {
                Files.createSymbolicLink(repository.resolve(group.getFileName()), group);
            }
        }
    }

    private static String find(Pattern pattern, String page) {
        Matcher found = pattern.matcher(page);
        assertThat(found.find()).as("%s in %s", pattern, page).isTrue();
        return found.group(1);
    }

    private static void awaitMark(String mark) {
        Patience.eventually(
                () -> assertThat(find(GREETING, GANGWAY.get("/hello").ok())).isEqualTo(mark));
    }

    private static Run run(Folder work, String script) {
        return Run.of(shell(work, script)).succeeds();
    }

    private static ProcessBuilder shell(Folder work, String script) {
        ProcessBuilder shell =
                new ProcessBuilder("sh", "-euc", script).directory(work.path().toFile());
        String tools = System.getProperty("java.home") + "/bin:" + Checkout.GANGWAY.getParent();
        shell.environment()
                .put("API", Jar.API.resolveSibling("dev.gangway.portlet.jar").toString());
        shell.environment().put("SITE", GANGWAY.site().path().toString());
        shell.environment()
                .put(
                        "MAVEN_OPTS",
                        "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Dmaven.repo.local=" + work.resolve("repository"));
        shell.environment().merge("PATH", tools, (path, first) -> first + ":" + path);
        return shell;
    }
}
