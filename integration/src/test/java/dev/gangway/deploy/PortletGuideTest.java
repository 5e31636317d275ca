package dev.gangway.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Checkout;
import dev.gangway.testing.Client;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Jar;
import dev.gangway.testing.Load;
import dev.gangway.testing.Manual;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Does what {@code docs/portlets.md} says, outside the checkout, with the installation alone. */
class PortletGuideTest {
    private static final Manual GUIDE = new Manual("portlets.md");
    private static final String SETTINGS =
            """
            listen.http = 0
            log.access = "off"
            route = [{ path = "/", page = "layout" }, { path = "/count", page = "count" }]
            """;

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(SETTINGS)
            .with("deploy/.keep", "")
            .with("portholes/layout.html", "<pgi-include pgi-name='hello'>fallback</pgi-include>")
            .with("portholes/count.html", "<pgi-include pgi-name='views'/>");

    @Test
    void theProjectBuildsPassesItsTestDeploysSwapsUnderLoadAndRollsBack() throws IOException {
        try (Folder work = new Folder()) {
            work.write("hello.sh", GUIDE.block("A first portlet", "sh"));
            linkToMavensDownloads(work.resolve("repository"));
            assertThat(run(work, ". ./hello.sh").out()).contains("Tests run: 1, Failures: 0, Errors: 0");
            awaitShown("<p>Welcome, Ann.</p>");
            GANGWAY.edit(SETTINGS + GUIDE.block("Settings", "toml"));
            awaitShown("<p>Ahoy, Ann.</p>");

            run(
                    work,
                    """
                    cd hello
                    sed -i 's|<version>1.0<|<version>1.1<|' pom.xml
                    sed -i 's|name + "."|name + "!"|' src/main/java/example/Greeting.java
                    mvn --offline package -Dmaven.test.skip
                    """);
            Runnable uncached = () ->
                    assertThat(GANGWAY.get("/?name=n" + System.nanoTime()).ok()).matches("<p>Ahoy, n\\d+[.!]</p>");
            try (Load load =
                    new Load(uncached, uncached, () -> assertThat(shown()).matches("<p>Ahoy, Ann[.!]</p>"))) {
                run(work, "cp hello/target/hello-1.1.jar \"$SITE/deploy/\"");
                awaitShown("<p>Ahoy, Ann!</p>");
                load.awaitMore();
                run(work, "rm \"$SITE/deploy/hello-1.1.jar\"");
                awaitShown("<p>Ahoy, Ann.</p>");
                load.awaitMore();
            }
        }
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
            assertThat(build.out()).contains("has been relocated", "Tests run: 1, Failures: 0, Errors: 0");
        }
    }

    @Test
    void thePortletThatNeedsNoMavenCountsEachVisitorsViews() {
        try (Folder work = new Folder().write("Views.java", GUIDE.block("Without Maven", "java"))) {
            run(work, GUIDE.block("Without Maven", "sh"));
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

    private static String shown() {
        return GANGWAY.get("/?name=Ann").ok();
    }

    private static void awaitShown(String text) {
        Patience.eventually(() -> assertThat(shown()).isEqualTo(text));
    }

    private static Run run(Folder work, String script) {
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
        return Run.of(shell).succeeds();
    }
}
