package dev.gangway.console.pages;

import static java.util.stream.Collectors.joining;

import dev.gangway.console.status.DaemonStatus;
import dev.gangway.console.status.OperatorActions;
import dev.gangway.console.status.StatusTables;
import dev.gangway.console.status.TextTable;
import dev.gangway.internal.status.PortholeStatus;
import java.util.List;

/** Every porthole's figures, and what each has had to say. */
record PortholesPage(DaemonStatus daemon, OperatorActions actions) implements ConsolePage {
    @Override
    public String label() {
        return "gangway-portholes";
    }

    @Override
    public String title() {
        return "Portholes";
    }

    @Override
    public SafeHtml show(Form form) {
        StatusTables tables = new StatusTables(daemon);
        List<PortholeStatus> portholes = daemon.portholes();
        SafeHtml figures =
                Widgets.table(tables.portholes(portholes), row -> Widgets.rowButton("Restart", "restart", row.get(0)));
        SafeHtml messages = SafeHtml.each(portholes, porthole -> {
            TextTable table = tables.messages(porthole);
            return table.rows().isEmpty()
                    ? SafeHtml.NONE
                    : SafeHtml.of(
                            "<details class='card messages' {}><summary>{} <span>{}</span></summary>{}</details>",
                            porthole.failing() ? "open" : "",
                            porthole.key(),
                            table.rows().stream()
                                    .map(row -> row.get(0))
                                    .distinct()
                                    .collect(joining(", ")),
                            Widgets.table(table));
        });
        return SafeHtml.of("{}{}", Widgets.card(title(), figures), messages);
    }

    @Override
    public SafeHtml act(Form form) {
        return showAfter(actions.restart(form.get("restart")), form);
    }
}
