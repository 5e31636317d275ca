package dev.gangway.console.pages;

import dev.gangway.api.text.Key;
import dev.gangway.console.facts.Table;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The parts that the pages are made of. */
final class Widgets {
    private static final Set<String> FIGURES = Set.of("Workers", "Runs", "Failures", "Mean", "Longest", "Size", "Age");
    private static final Set<String> BADGES = Set.of("Kind", "Mode", "State");

    private Widgets() {}

    static Markup card(String title, Markup content) {
        return Markup.of("<section class='card'><h2>{}</h2>{}</section>", title, content);
    }

    static Markup badge(String word) {
        return Markup.of("<span class='badge' data-word='{}'>{}</span>", word, word);
    }

    static Markup note(String text) {
        return Markup.of("<p class='note'>{}</p>", text);
    }

    /** A button that posts one field to the page that it is on. */
    static Markup button(String label, String field, String value) {
        return Markup.of("<form method='post'><button name='{}' value='{}'>{}</button></form>", field, value, label);
    }

    static Markup table(Table table) {
        return table(table, row -> Markup.NONE);
    }

    /** A table with one more cell in each row, for what can be done with it. */
    static Markup table(Table table, Function<List<String>, Markup> action) {
        if (table.rows().isEmpty()) {
            return note(table.ifEmpty());
        }
        List<String> columns = table.columns();
        Markup head = columns.isEmpty()
                ? Markup.NONE
                : Markup.of(
                        "<thead><tr>{}<th></th></tr></thead>",
                        Markup.each(columns, column -> Markup.of("<th class='{}'>{}</th>", style(column), column)));
        Markup rows = Markup.each(
                table.rows(),
                row -> Markup.of(
                        "<tr>{}<td class='action'>{}</td></tr>",
                        Markup.each(
                                IntStream.range(0, row.size()).boxed().toList(),
                                i -> cell(columns.isEmpty() ? "" : columns.get(i), row.get(i))),
                        action.apply(row)));
        return Markup.of(
                "<table class='{}'>{}<tbody>{}</tbody></table>", columns.isEmpty() ? "pairs" : "rows", head, rows);
    }

    private static Markup cell(String column, String text) {
        return Markup.of("<td class='{}'>{}</td>", style(column), BADGES.contains(column) ? badge(text) : text);
    }

    private static String style(String column) {
        return FIGURES.contains(column) ? "figure" : Key.fold(column);
    }
}
