package dev.gangway.console.pages;

import dev.gangway.api.status.Trace;
import dev.gangway.api.text.Units;
import dev.gangway.console.status.Inspection;
import dev.gangway.console.status.OperatorActions;
import dev.gangway.internal.web.PretendedVisitor;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** One URL's porthole tree as a waterfall. It runs portholes, so it takes a POST. */
record InspectorPage(OperatorActions actions) implements ConsolePage {
    @Override
    public String label() {
        return "gangway-inspector";
    }

    @Override
    public String title() {
        return "Inspector";
    }

    @Override
    public SafeHtml act(Form form) {
        PretendedVisitor visitor = new PretendedVisitor(
                form.get("user").strip(),
                items(form.get("groups"), ","),
                List.of(form.get("preferons")),
                items(form.get("headers"), "\n"),
                items(form.get("variables"), "\n"));
        Inspection inspection = actions.inspect(form.get("url"), visitor);
        SafeHtml waterfall = SafeHtml.of(
                """
                <table class='rows waterfall'><thead><tr><th>Include</th><th>Mode</th><th>Verdict</th>
                <th class='figure'>Time</th><th><div class='axis'><span>0</span><span>{}</span></div></th></tr></thead>
                <tbody>{}</tbody></table>
                """,
                Units.time(inspection.time()),
                SafeHtml.each(inspection.steps(), step -> row(step, inspection.time())));
        return SafeHtml.of("{}{}", show(form), Widgets.card(inspection.outcome(), waterfall));
    }

    private static List<String> items(String field, String separator) {
        return Stream.of(field.split(separator, -1))
                .map(String::strip)
                .filter(item -> !item.isEmpty())
                .toList();
    }

    @Override
    public SafeHtml show(Form filled) {
        return Widgets.card(
                "Page inspector",
                SafeHtml.of(
                        """
                        {}<form method='post' class='visitor'>
                        <label class='whole'>URL <input name='url' value='{}' required></label>
                        <label>User <input name='user' value='{}' placeholder='ann'></label>
                        <label>Groups <input name='groups' value='{}' placeholder='admin, Sales Team'></label>
                        <label>Preferons <input name='preferons' value='{}' placeholder='g-skin-dark, x-lang-de'></label>
                        <label class='half'>Headers, one to a line
                        <textarea name='headers' rows='2' placeholder='Accept-Language: fr'>{}</textarea></label>
                        <label class='half'>Variables, one to a line
                        <textarea name='variables' rows='2' placeholder='REMOTE_ADDR=192.0.2.7'>{}</textarea></label>
                        <div class='whole'><button>Inspect</button></div></form>
                        """,
                        Widgets.note("Asks for a page as this visitor, through the live cache."
                                + " Products vary by host, so give a whole URL to meet the ones that visitors get."),
                        filled.get("url").isEmpty() ? "/" : filled.get("url"),
                        filled.get("user"),
                        filled.get("groups"),
                        filled.get("preferons"),
                        filled.get("headers"),
                        filled.get("variables")));
    }

    private static SafeHtml row(Inspection.Step step, Duration whole) {
        Trace trace = step.trace();
        SafeHtml withheld = step.withheld().isEmpty()
                ? SafeHtml.NONE
                : SafeHtml.of("<div class='why'>withheld: {}</div>", step.withheld());
        return SafeHtml.of(
                """
                <tr><td style='--depth: {}'>{}</td><td>{}</td><td>{}</td><td class='figure'>{}</td>
                <td><div class='track'><div class='bar' data-word='{}' style='left: {}%; width: {}%'></div></div>
                <div class='why'>{}</div>{}</td></tr>
                """,
                step.depth(),
                step.trace().title(),
                trace.mode(),
                Widgets.badge(step.verdict()),
                Units.time(trace.time()),
                step.verdict(),
                percent(trace.start(), whole),
                percent(trace.time(), whole),
                step.detail(),
                withheld);
    }

    private static String percent(Duration part, Duration whole) {
        return String.format(Locale.ROOT, "%.2f", 100.0 * part.toNanos() / Math.max(1, whole.toNanos()));
    }
}
