package dev.gangway.console.pages;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.text.Html;
import java.util.Collection;
import java.util.function.Function;

/** HTML that is safe to send. Text can get into it only by being escaped. */
final class SafeHtml {
    static final SafeHtml NONE = new SafeHtml("");

    private final String html;

    private SafeHtml(String html) {
        this.html = html;
    }

    /** Fills each {@code {}} of a constant template: with markup as it is, and with anything else as text. */
    static SafeHtml of(String template, Object... values) {
        String[] parts = template.split("\\{}", -1);
        if (parts.length != values.length + 1) {
            throw new IllegalArgumentException(values.length + " values do not fit " + template);
        }
        StringBuilder html = new StringBuilder(parts[0]);
        for (int i = 0; i < values.length; i++) {
            html.append(values[i] instanceof SafeHtml markup ? markup.html : escape(values[i].toString()));
            html.append(parts[i + 1]);
        }
        return new SafeHtml(html.toString());
    }

    static <T> SafeHtml each(Collection<T> items, Function<T, SafeHtml> markup) {
        return new SafeHtml(items.stream().map(item -> markup.apply(item).html).collect(joining()));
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
