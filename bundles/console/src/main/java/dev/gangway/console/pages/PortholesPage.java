package dev.gangway.console.pages;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.status.PortholeStatus;
import dev.gangway.console.facts.DaemonStatus;
import dev.gangway.console.facts.OperatorActions;
import dev.gangway.console.facts.StatusTables;
import dev.gangway.console.facts.TextTable;
import java.util.List;

/** Every porthole's figures, and what each has had to say. */
record PortholesPage(DaemonStatus facts, OperatorActions actions) implements Page {
    @Override
    public String label() {
        return "gangway-portholes";
    }

    @Override
    public String title() {
        return "Portholes";
    }

    @Override
    public SafeHtml show() {
        StatusTables tables = new StatusTables(facts);
        List<PortholeStatus> portholes = facts.portholes();
        SafeHtml figures =
                Widgets.table(tables.portholes(portholes), row -> Widgets.button("Restart", "restart", row.get(0)));
        SafeHtml remarks = SafeHtml.each(portholes, porthole -> {
            TextTable said = tables.remarks(porthole);
            return said.rows().isEmpty()
                    ? SafeHtml.NONE
                    : SafeHtml.of(
                            "<details class='card remarks' {}><summary>{} <span>{}</span></summary>{}</details>",
                            porthole.errors().isEmpty() ? "" : "open",
                            porthole.key(),
                            said.rows().stream()
                                    .map(row -> row.get(0))
                                    .distinct()
                                    .collect(joining(", ")),
                            Widgets.table(said));
        });
        return SafeHtml.of("{}{}", Widgets.card(title(), figures), remarks);
    }

    @Override
    public SafeHtml act(Form form) {
        return showAfter(actions.restart(form.get("restart")));
    }
}
