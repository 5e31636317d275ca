package dev.gangway.pgi.porthole;

import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.PortholeLog;
import dev.gangway.pgi.sales.SalesLines;
import dev.gangway.pgi.wire.SyntaxError;
import java.util.List;
import java.util.Optional;

/** The sales lines that a porthole is known to offer: those of its settings, or else the last that it sent. */
public final class KnownSalesLines {
    private final PortholeLog log;
    private final boolean fixed;
    private volatile Known known = new Known(List.of(), SalesLines.NONE, Optional.empty());

    /** The lines as they came, so that the same ones are neither parsed nor complained of again. */
    private record Known(List<String> texts, SalesLines salesLines, Optional<String> mistake) {}

    KnownSalesLines(Porthole porthole) {
        this.log = porthole.log();
        this.fixed = !porthole.settings().sales().isEmpty();
        if (fixed) {
            replace(porthole.settings().sales());
        } else if (porthole.definition().source() instanceof PortholeDefinition.Service service) {
            replace(service.sales());
        }
    }

    public SalesLines salesLines() {
        return known.salesLines();
    }

    /** What is wrong with the last lines, if they did not parse. */
    public Optional<String> mistake() {
        return known.mistake();
    }

    /** Takes the lines of a response. Returns the offer that it stands under: its own, or else {@code shopped}. */
    public SalesLines learn(OutputHead head, SalesLines shopped) {
        List<String> texts = head.headers().all("sales-line");
        return fixed || texts.isEmpty() ? shopped : replace(texts);
    }

    private SalesLines replace(List<String> texts) {
        Known now = known;
        if (!texts.equals(now.texts())) {
            now = read(texts);
            known = now;
        }
        return now.salesLines();
    }

    private Known read(List<String> texts) {
        try {
            return new Known(texts, SalesLines.parse(texts), Optional.empty());
        } catch (SyntaxError e) {
            String mistake = "bad sales line at " + e.getMessage();
            log.complain(mistake + "; nothing of it is cached");
            return new Known(texts, SalesLines.NONE, Optional.of(mistake));
        }
    }
}
