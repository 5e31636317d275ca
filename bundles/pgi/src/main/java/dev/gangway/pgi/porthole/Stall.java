package dev.gangway.pgi.porthole;

import dev.gangway.pgi.run.Head;
import dev.gangway.pgi.run.Journal;
import dev.gangway.pgi.sales.Offer;
import dev.gangway.pgi.wire.SyntaxError;
import java.util.List;
import java.util.Optional;

/** The sales lines that a porthole is known to offer: those of its settings, or else the last that it sent. */
public final class Stall {
    private final Journal journal;
    private final boolean fixed;
    private volatile Known known = new Known(List.of(), Offer.NONE, Optional.empty());

    /** The lines as they came, so that the same ones are neither parsed nor complained of again. */
    private record Known(List<String> texts, Offer offer, Optional<String> mistake) {}

    Stall(Porthole porthole) {
        this.journal = porthole.journal();
        this.fixed = !porthole.settings().sales().isEmpty();
        if (fixed) {
            replace(porthole.settings().sales());
        } else if (porthole.definition().source() instanceof Definition.Service service) {
            replace(service.sales());
        }
    }

    public Offer offer() {
        return known.offer();
    }

    /** What is wrong with the last lines, if they did not parse. */
    public Optional<String> mistake() {
        return known.mistake();
    }

    /** Takes the lines of a response. Returns the offer that it stands under: its own, or else {@code shopped}. */
    public Offer learn(Head head, Offer shopped) {
        List<String> texts = head.headers().all("sales-line");
        return fixed || texts.isEmpty() ? shopped : replace(texts);
    }

    private Offer replace(List<String> texts) {
        Known now = known;
        if (!texts.equals(now.texts())) {
            now = read(texts);
            known = now;
        }
        return now.offer();
    }

    private Known read(List<String> texts) {
        try {
            return new Known(texts, Offer.parse(texts), Optional.empty());
        } catch (SyntaxError e) {
            String mistake = "bad sales line at " + e.getMessage();
            journal.complain(mistake + "; nothing of it is cached");
            return new Known(texts, Offer.NONE, Optional.of(mistake));
        }
    }
}
