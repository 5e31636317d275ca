package dev.gangway.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Checkout;
import dev.gangway.testing.Client;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Jar;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Run;
import java.nio.file.Files;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Does what {@code docs/portlets.md} says, outside the checkout, with the JDK and the API jar alone. */
class PortletGuideTest {
    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    """
                    listen.http = 0
                    route = [{ path = "/", page = "layout" }, { path = "/count", page = "count" }]
                    """)
            .with("deploy/.keep", "")
            .with("portholes/layout.html", "<pgi-include pgi-name='greeting' who='&lt;sailor&gt;'/>")
            .with("portholes/count.html", "<pgi-include pgi-name='views'/>");

    private final String guide = Folder.io(() -> Files.readString(Checkout.TOP.resolve("docs/portlets.md")));

    @Test
    void theGuidesPortletCountsEachVisitorsViews() {
        try (Folder work = new Folder().write("Views.java", block("java", "class Views"))) {
            run(work, block("sh", "Views.java"));
        }
        Patience.eventually(() -> assertThat(GANGWAY.get("/count").ok()).isEqualTo("<p>View 1</p>"));

        Client visitor = GANGWAY.client();
        visitor.get("/count");
        assertThat(visitor.get("/count").ok()).isEqualTo("<p>View 2</p>");
    }

    @Test
    void aCopyOfTheExampleBuildsAndServes() {
        try (Folder work = new Folder()) {
            Run.of(
                            "cp",
                            "-r",
                            Checkout.TOP + "/bundles/example-portlet/src",
                            work.path().toString())
                    .succeeds();
            run(work, block("sh", "src/main/java"));
        }

        Patience.eventually(() -> assertThat(GANGWAY.get("/").ok()).isEqualTo("<p>Welcome, &lt;sailor&gt;.</p>"));
        assertThat(GANGWAY.get("/?lang=cy").ok()).isEqualTo("<p>Croeso, &lt;sailor&gt;.</p>");
    }

    private String block(String language, String holding) {
        return Pattern.compile("```" + language + "\n(.*?)```", Pattern.DOTALL)
                .matcher(guide)
                .results()
                .map(block -> block.group(1))
                .filter(block -> block.contains(holding))
                .findFirst()
                .orElseThrow();
    }

    private static void run(Folder work, String script) {
        work.write("api.jar", Folder.io(() -> Files.readAllBytes(Jar.API.resolveSibling("dev.gangway.portlet.jar"))));
        ProcessBuilder shell =
                new ProcessBuilder("sh", "-euc", script).directory(work.path().toFile());
        shell.environment().put("API", "api.jar");
        shell.environment().put("SITE", GANGWAY.site().path().toString());
        shell.environment().merge("PATH", System.getProperty("java.home") + "/bin", (path, jdk) -> jdk + ":" + path);
        Run.of(shell).succeeds();
    }
}
