package dev.gangway.console.status;

import dev.gangway.api.status.Trace;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Units;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** How one page was made: its porthole tree, flattened so that each include follows its parent. */
public record Inspection(int status, String reason, Duration time, List<Step> steps) {
    /**
     * One include.
     *
     * @param depth 0 for the root and for a fronted porthole
     * @param detail the reason for its verdict, with the site's secrets hidden
     */
    public record Step(int depth, Trace trace, String detail) {
        public String verdict() {
            return Key.fold(trace.verdict().name());
        }

        public String withheld() {
            return String.join(", ", trace.withheld());
        }
    }

    static Inspection of(Trace.Page page, Secrets secrets) {
        List<Step> steps = new ArrayList<>();
        page.runs().forEach(run -> flatten(run, 0, secrets, steps));
        Duration time = steps.stream()
                .map(step -> step.trace().start().plus(step.trace().time()))
                .max(Comparator.naturalOrder())
                .orElse(Duration.ZERO);
        return new Inspection(
                page.response().status(),
                secrets.hide(Octets.text(page.response().reason())),
                time,
                steps);
    }

    private static void flatten(Trace trace, int depth, Secrets secrets, List<Step> steps) {
        steps.add(new Step(depth, trace, secrets.hide(trace.detail())));
        trace.includes().forEach(include -> flatten(include, depth + 1, secrets, steps));
    }

    public String outcome() {
        return status + " " + reason + " in " + Units.time(time);
    }

    public TextTable table() {
        return new TextTable(
                List.of("Include", "Mode", "Start", "Time", "Verdict", "Detail"),
                steps.stream()
                        .map(step -> List.of(
                                "  ".repeat(step.depth()) + step.trace().title(),
                                step.trace().mode(),
                                Units.time(step.trace().start()),
                                Units.time(step.trace().time()),
                                step.verdict(),
                                step.detail() + (step.withheld().isEmpty() ? "" : "; withheld: " + step.withheld())))
                        .toList(),
                "No porthole ran.");
    }
}
