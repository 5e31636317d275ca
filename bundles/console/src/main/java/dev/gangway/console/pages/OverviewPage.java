package dev.gangway.console.pages;

import dev.gangway.api.text.Units;
import dev.gangway.console.pages.Plot.Line;
import dev.gangway.console.status.History;
import dev.gangway.console.status.History.Sample;
import dev.gangway.console.status.StatusTables;
import java.util.List;
import java.util.function.Function;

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
    public SafeHtml show(Form form) {
        List<Sample> samples = history.samples();
        Line all = new Line(
                "total",
                "blue",
                Sample::requests,
                total(sum -> Units.count(sum.counts().requests())));
        Line median = new Line(
                "median",
                "blue",
                Sample::median,
                total(sum -> Units.seconds(sum.counts().quantile(0.5))));
        Line slowest = new Line(
                "99th",
                "violet",
                Sample::slowest,
                total(sum -> Units.seconds(sum.counts().quantile(0.99))));
        Line server = new Line(
                "5xx",
                "red",
                Sample::serverErrors,
                total(sum -> Units.count(sum.counts().inClass(5))));
        Line client = new Line(
                "4xx",
                "amber",
                Sample::clientErrors,
                total(sum -> Units.count(sum.counts().inClass(4))));
        Line hits = new Line("hits", "green", Sample::hitRate, total(sum -> Units.percent(sum.hitRate())));
        List<Plot> plots = List.of(
                new Plot("Requests a second", Units::number, 1, List.of(all)),
                new Plot("Latency", Units::seconds, 0.001, List.of(median, slowest)),
                new Plot("Errors a second", Units::number, 1, List.of(server, client)),
                new Plot("Cache hit rate", Units::percent, 1, List.of(hits)));
        return SafeHtml.of(
                "<div class='plots' data-live>{}</div>{}",
                SafeHtml.each(plots, plot -> plot.draw(samples)),
                Widgets.card("Status", Widgets.table(tables.status())));
    }

    private String total(Function<History.Totals, String> figure) {
        return history.totals().map(figure).orElse("-");
    }
}
