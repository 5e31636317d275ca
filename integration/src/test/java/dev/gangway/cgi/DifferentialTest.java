package dev.gangway.cgi;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.cgi.CgiServers.Way;
import dev.gangway.testing.Checkout;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Reply;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Sloppy scripts under fcgiwrap, mod_cgid and Gangway. What both peers serve, Gangway serves with the status
 * and the body of one of them, and the headers that they agree on. The properties {@code differential.seed} and {@code differential.scripts} make a longer run.
 */
class DifferentialTest {
    private static final long SEED = Long.getLong("differential.seed", 1);
    private static final int SCRIPTS = Integer.getInteger("differential.scripts", 60);
    private static final List<Way> OURS = List.of(Way.WRAP, Way.SERVE_BEHIND_NGINX, Way.SERVE);
    private static final List<Quirk> SHARED = Stream.of(Quirk.values())
            .filter(quirk -> quirk.difference.isEmpty())
            .toList();

    @RegisterExtension
    static final CgiServers SERVERS = new CgiServers();

    /** Alone, a quirk that fcgiwrap serves is served whatever Apache makes of it. */
    @Test
    void eachQuirk() throws Exception {
        Random random = new Random(SEED);
        List<Trial> trials = SHARED.stream()
                .map(quirk -> new Trial("one-" + quirk, List.of(quirk), random))
                .toList();

        assertThat(inParallel(trials, trial -> trial.disagreements(true))).isEmpty();
        assertThat(trials).filteredOn(trial -> trial.compared).hasSizeGreaterThan(trials.size() * 3 / 4);
    }

    @Test
    void quirksTogether() throws Exception {
        Random random = new Random(SEED);
        List<Trial> trials = new ArrayList<>();
        for (int i = 0; i < SCRIPTS; i++) {
            List<Quirk> shuffled = new ArrayList<>(SHARED);
            // fcgiwrap takes part of such a block for the body, so in a mixture it is no reference.
            shuffled.removeAll(List.of(Quirk.LF_THEN_CR, Quirk.DOUBLED_CR));
            Collections.shuffle(shuffled, random);
            trials.add(new Trial("mix-" + i, shuffled.subList(0, 2 + random.nextInt(4)), random));
        }

        assertThat(inParallel(trials, trial -> trial.disagreements(false)))
                .as("seed %d", SEED)
                .isEmpty();
        long compared = trials.stream().filter(trial -> trial.compared).count();
        System.out.println("Both peers served " + compared + " of " + SCRIPTS + " scripts");
        assertThat(compared).isGreaterThan(SCRIPTS / 3);
    }

    @Test
    void eachDifferenceIsRealAndInTheManual() throws Exception {
        String manual = Files.readString(Checkout.TOP.resolve("docs/reference/cgi.md"));
        List<Quirk> listed = Stream.of(Quirk.values())
                .filter(quirk -> !SHARED.contains(quirk))
                .toList();
        Random random = new Random(SEED);

        assertThat(listed).allSatisfy(quirk -> assertThat(manual).contains("| " + quirk.difference));
        assertThat(inParallel(
                        listed.stream()
                                .map(quirk -> new Trial("own-" + quirk, List.of(quirk), random))
                                .toList(),
                        trial -> trial.disagreements(false).isEmpty() ? List.of(trial.name) : List.of()))
                .as("differences that are none")
                .isEmpty();
    }

    private static List<String> inParallel(List<Trial> trials, Function<Trial, List<String>> check) throws Exception {
        ExecutorService pool = Executors.newFixedThreadPool(4);
        try {
            List<String> found = new ArrayList<>();
            for (Future<List<String>> each : trials.stream()
                    .map(trial -> pool.submit(() -> check.apply(trial)))
                    .toList()) {
                found.addAll(each.get());
            }
            return found;
        } finally {
            pool.shutdownNow();
        }
    }

    /** One script, and what each server makes of it. */
    private static final class Trial {
        private final String name;
        private final List<Quirk> quirks;
        private final ScriptDraft draft;
        private final String text;
        private volatile boolean compared;

        Trial(String name, List<Quirk> quirks, Random random) {
            this.name = name;
            this.quirks = quirks;
            this.draft = new ScriptDraft(random);
            quirks.forEach(quirk -> quirk.change.accept(draft));
            this.text = draft.text();
            SERVERS.site.write("bin/" + name, text);
        }

        List<String> disagreements(boolean fcgiwrapSuffices) {
            List<Map<String, String>> peers =
                    Stream.of(ask(Way.FCGIWRAP), ask(Way.MOD_CGID)).toList();
            compared = !peers.get(0).isEmpty()
                    && (fcgiwrapSuffices || !peers.get(1).isEmpty());
            List<String> found = new ArrayList<>();
            for (Way way : compared ? OURS : List.<Way>of()) {
                Map<String, String> ours = ask(way);
                boolean same = peers.get(0).keySet().stream().allMatch(part -> agree(part, ours, peers));
                if (same) {
                    Patience.eventually(() -> assertThat(SERVERS.site.resolve("marks/" + name + "-" + way))
                            .as("the mark of a script that has run to its end:%n%s", text)
                            .exists());
                } else {
                    found.add("%n%s %s %s%n%sfcgiwrap: %s%nmod_cgid: %s%n%s: %s%n"
                            .formatted(draft.method, name, quirks, text, peers.get(0), peers.get(1), way, ours));
                }
            }
            return found;
        }

        private static boolean agree(String part, Map<String, String> ours, List<Map<String, String>> peers) {
            List<String> theirs =
                    peers.stream().map(peer -> peer.get(part)).distinct().toList();
            boolean open = theirs.size() > 1 && !part.equals("status") && !part.equals("body");
            return ours.containsKey(part) && (open || theirs.contains(ours.get(part)));
        }

        /** The parts of the response, or none if it was refused or cut short. No script says 500, 502 or 504 itself. */
        private Map<String, String> ask(Way way) {
            String[] headers = Stream.concat(Stream.of("X-Way: " + way), draft.requestHeaders.stream())
                    .toArray(String[]::new);
            Map<String, String> parts = new TreeMap<>();
            try {
                Reply reply = SERVERS.client(way).send(draft.method, "/bin/" + name, draft.upload, headers);
                if (!Set.of(500, 502, 504).contains(reply.status())) {
                    parts.put("status", Integer.toString(reply.status()));
                    parts.put("body", reply.bytes().length + " bytes, hash " + Arrays.hashCode(reply.bytes()));
                    Stream.of("Content-Type", "Location", "Set-Cookie", "Warning", "X-A", "X-B")
                            .forEach(header ->
                                    parts.put(header, reply.headers(header).toString()));
                }
            } catch (UncheckedIOException | NumberFormatException broken) {
                parts.clear();
            }
            return parts;
        }
    }
}
