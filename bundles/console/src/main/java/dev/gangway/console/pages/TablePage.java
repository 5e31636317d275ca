package dev.gangway.console.pages;

import dev.gangway.console.facts.Table;
import java.util.function.Supplier;

/** A page that is one table, with nothing to act on. */
record TablePage(String label, String title, String explanation, Supplier<Table> table) implements Page {
    @Override
    public Markup show() {
        return Widgets.card(title, Markup.of("{}{}", Widgets.note(explanation), Widgets.table(table.get())));
    }
}
