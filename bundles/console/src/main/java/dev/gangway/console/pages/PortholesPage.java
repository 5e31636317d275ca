package dev.gangway.console.pages;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.status.PortholeStatus;
import dev.gangway.console.facts.Actions;
import dev.gangway.console.facts.Facts;
import dev.gangway.console.facts.Table;
import dev.gangway.console.facts.Tables;
import java.util.List;

/** Every porthole's figures, and what each has had to say. */
record PortholesPage(Facts facts, Actions actions) implements Page {
    @Override
    public String label() {
        return "gangway-portholes";
    }

    @Override
    public String title() {
        return "Portholes";
    }

    @Override
    public Markup show() {
        Tables tables = new Tables(facts);
        List<PortholeStatus> portholes = facts.portholes();
        Markup figures =
                Widgets.table(tables.portholes(portholes), row -> Widgets.button("Restart", "restart", row.get(0)));
        Markup remarks = Markup.each(portholes, porthole -> {
            Table said = tables.remarks(porthole);
            return said.rows().isEmpty()
                    ? Markup.NONE
                    : Markup.of(
                            "<details class='card remarks' {}><summary>{} <span>{}</span></summary>{}</details>",
                            porthole.errors().isEmpty() ? "" : "open",
                            porthole.key(),
                            said.rows().stream()
                                    .map(row -> row.get(0))
                                    .distinct()
                                    .collect(joining(", ")),
                            Widgets.table(said));
        });
        return Markup.of("{}{}", Widgets.card(title(), figures), remarks);
    }

    @Override
    public Markup act(Form form) {
        return showAfter(actions.restart(form.get("restart")));
    }
}
