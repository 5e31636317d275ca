package dev.gangway.console.pages;

import dev.gangway.console.status.TextTable;
import java.util.function.Supplier;

/** A page that is one table, with nothing to act on. */
record TablePage(String label, String title, String explanation, Supplier<TextTable> table) implements ConsolePage {
    @Override
    public SafeHtml show(Form form) {
        return Widgets.card(title, SafeHtml.of("{}{}", Widgets.note(explanation), Widgets.table(table.get())));
    }
}
