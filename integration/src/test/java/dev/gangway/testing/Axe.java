package dev.gangway.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.InputStream;
import java.util.List;

/** Checks the accessibility of the page that a browser shows, with axe-core's default rules: WCAG A and AA, and best practices. */
public final class Axe {
    private static final String SOURCE = Folder.io(() -> {
        try (InputStream script = requireNonNull(Axe.class.getResourceAsStream("/axe.min.js"), "axe.min.js")) {
            return new String(script.readAllBytes(), UTF_8);
        }
    });

    private static final String RUN =
            """
            return axe.run({ resultTypes: ['violations'], preload: false }).then(results =>
              results.violations.flatMap(rule =>
                rule.nodes.map(node => `${rule.id} at ${node.target}: ${node.failureSummary}`)));
            """;

    private Axe() {}

    /** Fails if the page breaks any rule. */
    public static void check(Browser browser) {
        assertThat(violations(browser))
                .as("what axe-core finds on %s", browser.driver().getCurrentUrl())
                .isEmpty();
    }

    /** Returns one entry for each element and each rule that it breaks. An entry starts with the rule's id. */
    public static List<String> violations(Browser browser) {
        browser.driver().executeScript(SOURCE);
        List<?> found = (List<?>) requireNonNull(browser.driver().executeScript(RUN));
        return found.stream().map(String::valueOf).toList();
    }
}
