package dev.gangway.console.pages;

import dev.gangway.api.text.Key;
import dev.gangway.console.status.TextTable;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The parts that the pages are made of. */
final class Widgets {
    private static final Set<String> FIGURES = Set.of(
            "Workers", "Runs", "Failures", "Waiting", "Refused", "Mean", "Longest", "Size", "Age", "Misses", "Share");
    private static final Set<String> BADGES = Set.of("Kind", "Mode", "State");

    private Widgets() {}

    static SafeHtml card(String title, SafeHtml content) {
        return SafeHtml.of("<section class='card'><h2>{}</h2>{}</section>", title, content);
    }

    static SafeHtml badge(String word) {
        return SafeHtml.of("<span class='badge' data-word='{}'>{}</span>", word, word);
    }

    static SafeHtml note(String text) {
        return SafeHtml.of("<p class='note'>{}</p>", text);
    }

    /** A button that posts one field to the page that it is on. */
    static SafeHtml button(String label, String field, String value) {
        return SafeHtml.of("<form method='post'><button name='{}' value='{}'>{}</button></form>", field, value, label);
    }

    /** A button that acts on the subject of one row. A screen reader is told the subject too. */
    static SafeHtml rowButton(String label, String field, String subject) {
        return SafeHtml.of(
                "<form method='post'><button name='{}' value='{}' aria-label='{} {}'>{}</button></form>",
                field,
                subject,
                label,
                subject,
                label);
    }

    static SafeHtml table(TextTable table) {
        return table(table, row -> SafeHtml.NONE);
    }

    /** A table with one more cell in each row, for what can be done with it. */
    static SafeHtml table(TextTable table, Function<List<String>, SafeHtml> action) {
        if (table.rows().isEmpty()) {
            return note(table.ifEmpty());
        }
        List<String> columns = table.columns();
        SafeHtml head = columns.isEmpty()
                ? SafeHtml.NONE
                : SafeHtml.of(
                        "<thead><tr>{}<td></td></tr></thead>",
                        SafeHtml.each(columns, column -> SafeHtml.of("<th class='{}'>{}</th>", style(column), column)));
        SafeHtml rows = SafeHtml.each(
                table.rows(),
                row -> SafeHtml.of(
                        "<tr>{}<td class='action'>{}</td></tr>",
                        SafeHtml.each(
                                IntStream.range(0, row.size()).boxed().toList(),
                                i -> cell(columns.isEmpty() ? "" : columns.get(i), row.get(i))),
                        action.apply(row)));
        return SafeHtml.of(
                "<table class='{}'>{}<tbody>{}</tbody></table>", columns.isEmpty() ? "pairs" : "rows", head, rows);
    }

    private static SafeHtml cell(String column, String text) {
        return SafeHtml.of(
                "<td class='{}' data-label='{}'>{}</td>",
                style(column),
                column,
                BADGES.contains(column) && !text.isEmpty() ? badge(text) : text);
    }

    private static String style(String column) {
        return FIGURES.contains(column) ? "figure" : Key.fold(column);
    }
}
