package dev.gangway.cli;

import dev.gangway.api.status.Trace;
import dev.gangway.api.text.Key;
import java.util.Locale;

/** A page's trace as an indented tree. */
final class TraceText {
    private TraceText() {}

    static String of(String url, Trace.Page page) {
        StringBuilder out = new StringBuilder();
        out.append("GET %s: %d %s%n"
                .formatted(url, page.response().status(), page.response().reason()));
        page.runs().forEach(run -> append(out, run, "  "));
        return out.toString();
    }

    private static void append(StringBuilder out, Trace trace, String indent) {
        out.append(String.format(
                Locale.ROOT,
                "%-32s %-10s %7.1f ms  %s%s%n",
                indent + trace.title(),
                trace.mode(),
                trace.time().toNanos() / 1e6,
                Key.fold(trace.verdict().name()),
                trace.detail().isEmpty() ? "" : ": " + trace.detail().replaceAll("\\p{Cc}", " ")));
        if (!trace.withheld().isEmpty()) {
            out.append(" ".repeat(56))
                    .append("withheld: ")
                    .append(String.join(", ", trace.withheld()))
                    .append('\n');
        }
        trace.includes().forEach(include -> append(out, include, indent + "  "));
    }
}
