package dev.gangway.simulation.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.store.Purge;
import dev.gangway.simulation.Scheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Says whether a visitor may be shown an answer. It has no cache of its own: it only remembers what the sources have answered and what has
 * been purged. So it allows any miss, and forbids each wrong hit.
 */
final class CacheModel {
    private final Map<Integer, Answer> answers = new HashMap<>();
    private final Map<Integer, String> soleReaders = new HashMap<>();
    private final List<PurgeEvent> purges = new ArrayList<>();
    private final Scheduler scheduler;
    private long events;

    /** A point in the scenario. {@code order} tells apart the events of one instant. */
    record Moment(long order, Duration time) {
        boolean isBefore(Moment other) {
            return order < other.order;
        }
    }

    /** A source has said that an answer is current, in the response that brought it or in a 304. */
    private record Confirmation(Moment asked, Moment answered) {}

    private record Answer(String resource, String tag, Terms terms, Identity maker, List<Confirmation> confirmations) {}

    private record PurgeEvent(Purge purge, Moment when) {
        boolean isSoft() {
            return purge instanceof Purge.Tag tag && tag.soft();
        }

        boolean covers(Answer answer, Moment asked) {
            return asked.isBefore(when)
                    && (purge instanceof Purge.All
                            || (purge instanceof Purge.Tag tag && tag.text().equals(answer.tag()))
                            || (purge instanceof Purge.Prefix prefix
                                    && answer.resource().startsWith(prefix.start()))
                            || (purge instanceof Purge.Url url && url.target().equals(answer.resource())));
        }
    }

    CacheModel(Scheduler scheduler) {
        this.scheduler = scheduler;
    }

    Moment now() {
        return new Moment(events++, scheduler.elapsed());
    }

    void noteAnswer(int id, String resource, String tag, Terms terms, Identity maker, Moment asked) {
        answers.put(id, new Answer(resource, tag, terms, maker, new ArrayList<>()));
        noteConfirmation(id, asked);
    }

    void noteConfirmation(int id, Moment asked) {
        answers.get(id).confirmations().add(new Confirmation(asked, now()));
    }

    void notePurge(Purge purge) {
        purges.add(new PurgeEvent(purge, now()));
    }

    Terms terms(int id) {
        return answers.get(id).terms();
    }

    /** Whether a hard purge came between the request for an answer and {@code moment}. */
    boolean wasPurged(int id, Moment moment) {
        Answer answer = answers.get(id);
        return purges.stream()
                .anyMatch(event -> !event.isSoft()
                        && event.covers(answer, answer.confirmations().get(0).asked())
                        && event.when().isBefore(moment));
    }

    /** Asserts that an answer may stand for {@code resource} in a request that began at {@code start}, and tells how it got there. */
    Delivery check(int id, String resource, Identity reader, Moment start) {
        Answer answer = answers.get(id);
        String shown = "visit " + reader.visit() + " was shown answer " + id;
        assertThat(answer.resource()).as("%s in the wrong place", shown).isEqualTo(resource);
        assertThat(wasPurged(id, start))
                .withFailMessage("%s, which had been purged", shown)
                .isFalse();
        if (answer.maker().visit().equals(reader.visit())) {
            return Delivery.OWN;
        }
        if (answer.maker().visit().isEmpty() && answer.terms() == Terms.PRIVATE) {
            // The run of a product does not tell whose request began it, but there is only one such request.
            assertThat(soleReaders.computeIfAbsent(id, same -> reader.visit()))
                    .as("%s, which is private", shown)
                    .isEqualTo(reader.visit());
            assertThat(answer.maker().preferons())
                    .as("%s, which is another's", shown)
                    .isEqualTo(reader.preferons());
            return Delivery.OWN;
        }
        assertThat(answer.terms().allowsSharing(answer.maker(), reader))
                .withFailMessage(
                        "%s, which is %s and was made for %s, not for %s",
                        shown, answer.terms(), answer.maker(), reader)
                .isTrue();
        if (answer.confirmations().stream().anyMatch(confirmation -> start.isBefore(confirmation.answered()))) {
            return answer.confirmations().size() > 1 ? Delivery.REVALIDATED : Delivery.SHARED;
        }
        Duration staleFrom = answer.confirmations().stream()
                .map(confirmation -> staleFrom(answer, confirmation))
                .max(Comparator.naturalOrder())
                .orElseThrow();
        // The loops take a few virtual microseconds to store an answer.
        assertThat(start.time())
                .as("%s, whose time was up", shown)
                .isLessThan(staleFrom.plus(answer.terms().stale).plusMillis(1));
        return start.time().compareTo(staleFrom) < 0 ? Delivery.FRESH : Delivery.STALE;
    }

    /** Returns when an answer becomes stale: at its expiry or at the first soft purge, whichever comes first. */
    private Duration staleFrom(Answer answer, Confirmation confirmation) {
        Duration expiry = confirmation.answered().time().plus(answer.terms().fresh);
        return purges.stream()
                .filter(event -> event.isSoft() && event.covers(answer, confirmation.asked()))
                .map(event -> event.when().time())
                .min(Comparator.naturalOrder())
                .filter(purged -> purged.compareTo(expiry) < 0)
                .orElse(expiry);
    }

    /** The ways in which an answer reaches a visitor. */
    enum Delivery {
        OWN,
        SHARED,
        FRESH,
        STALE,
        REVALIDATED
    }
}
