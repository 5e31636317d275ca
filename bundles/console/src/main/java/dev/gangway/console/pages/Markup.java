package dev.gangway.console.pages;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.text.Html;
import java.util.Collection;
import java.util.function.Function;

/** HTML that is safe to send. Text can get into it only by being escaped. */
final class Markup {
    static final Markup NONE = new Markup("");

    private final String html;

    private Markup(String html) {
        this.html = html;
    }

    /** Fills each {@code {}} of a constant template: with markup as it is, and with anything else as text. */
    static Markup of(String template, Object... values) {
        String[] parts = template.split("\\{}", -1);
        if (parts.length != values.length + 1) {
            throw new IllegalArgumentException(values.length + " values do not fit " + template);
        }
        StringBuilder html = new StringBuilder(parts[0]);
        for (int i = 0; i < values.length; i++) {
            html.append(values[i] instanceof Markup markup ? markup.html : escape(values[i].toString()));
            html.append(parts[i + 1]);
        }
        return new Markup(html.toString());
    }

    static <T> Markup each(Collection<T> items, Function<T, Markup> markup) {
        return new Markup(items.stream().map(item -> markup.apply(item).html).collect(joining()));
    }

    /** The Web Console expands {@code ${name}} in all the HTML that passes through it. */
    private static String escape(String text) {
        return Html.escape(text).replace("$", "&#36;");
    }

    @Override
    public String toString() {
        return html;
    }
}
