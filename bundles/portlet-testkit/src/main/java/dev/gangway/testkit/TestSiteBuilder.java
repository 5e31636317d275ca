package dev.gangway.testkit;

import static java.util.stream.Collectors.joining;

import java.util.LinkedHashMap;
import java.util.Map;

/** Describes a {@link TestSite}. It has one route, {@code /}, on which the portlet is the primary. */
public final class TestSiteBuilder {
    private static final String PAGE = "portholes/test-page.html";

    private final Subject subject;
    private final Map<String, String> env = new LinkedHashMap<>();
    private final Map<String, String> files = new LinkedHashMap<>();
    private final StringBuilder settings = new StringBuilder();

    TestSiteBuilder(Subject subject) {
        this.subject = subject;
        page("<pgi-include pgi-name=\"r-main\"/>");
    }

    /** Adds a value to the portlet's {@code env}. */
    public TestSiteBuilder env(String name, String value) {
        env.put(name, value);
        return this;
    }

    /** Sets the page's template, which is otherwise an include of {@code r-main} alone. Its tags can give arguments. */
    public TestSiteBuilder page(String template) {
        return file(PAGE, template);
    }

    /** Adds a file to the site, such as {@code portholes/footer.html}. One that starts with {@code #!} is executable. */
    public TestSiteBuilder file(String name, String text) {
        files.put(name, text);
        return this;
    }

    /** Adds lines to {@code gangway.toml}. They follow {@code [porthole.KEY]}, and may open other tables. */
    public TestSiteBuilder settings(String toml) {
        settings.append(toml).append('\n');
        return this;
    }

    /** Starts the site and the portlet. Throws {@link IllegalStateException} if Gangway refuses either. */
    public TestSite start() {
        String key = quote(subject.key());
        String values = env.entrySet().stream()
                .map(each -> quote(each.getKey()) + " = " + quote(each.getValue()))
                .collect(joining(", "));
        Map<String, String> all = new LinkedHashMap<>(files);
        all.put(
                "gangway.toml",
                String.join(
                        "\n",
                        "log.access = \"off\"",
                        "[[route]]",
                        "path = \"/\"",
                        "page = \"test-page\"",
                        "names = { r-main = " + key + " }",
                        "[porthole." + key + "]",
                        env.isEmpty() ? "" : "env = { " + values + " }",
                        settings));
        return new TestSite(subject, all);
    }

    private static String quote(String text) {
        return text.codePoints()
                .mapToObj(c -> c < ' ' || c == '"' || c == '\\' || c == 0x7f
                        ? String.format("\\u%04x", c)
                        : Character.toString(c))
                .collect(joining("", "\"", "\""));
    }
}
