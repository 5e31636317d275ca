package dev.gangway.console.pages;

import dev.gangway.api.text.Units;
import dev.gangway.console.status.History;
import dev.gangway.console.status.History.Sample;
import dev.gangway.console.status.StatusTables;
import java.util.List;

/** The last few minutes as plots, and the totals. {@code console.js} fetches it again every second. */
record OverviewPage(StatusTables tables, History history) implements ConsolePage {
    @Override
    public String label() {
        return "gangway";
    }

    @Override
    public String title() {
        return "Overview";
    }

    @Override
    public SafeHtml show() {
        List<Sample> samples = history.samples();
        List<Plot> plots = List.of(
                new Plot(
                        "Requests a second", Units::number, 1, List.of(new Plot.Line("all", "blue", Sample::requests))),
                new Plot(
                        "Latency",
                        Units::seconds,
                        0.001,
                        List.of(
                                new Plot.Line("median", "blue", Sample::median),
                                new Plot.Line("99th", "violet", Sample::slowest))),
                new Plot(
                        "Errors a second",
                        Units::number,
                        1,
                        List.of(
                                new Plot.Line("5xx", "red", Sample::serverErrors),
                                new Plot.Line("4xx", "amber", Sample::clientErrors))),
                new Plot(
                        "Cache hit rate", Units::percent, 1, List.of(new Plot.Line("hits", "green", Sample::hitRate))));
        return SafeHtml.of(
                "<div class='plots' data-live>{}</div>{}",
                SafeHtml.each(plots, plot -> plot.draw(samples)),
                Widgets.card("Status", Widgets.table(tables.status())));
    }
}
