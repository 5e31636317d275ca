package dev.gangway.simulation.model;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.store.Purge;
import dev.gangway.simulation.Call;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Visitor;
import dev.gangway.simulation.model.CacheModel.Delivery;
import dev.gangway.simulation.model.CacheModel.Moment;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * One site, and a seeded series of requests, answers, failures, purges, pauses and visitors who leave. Each answer has the body {@code
 * [ID]}, so the {@link CacheModel} can judge every part of every page.
 */
final class RandomScenario {
    private static final String SETTINGS =
            """
            backend.app = { http = "127.0.0.1:1", timeout = "5s" }
            route = [
              { path = "/", backend = "app" },
              { path = "/page/{n}", page = "page" },
              { path = "/login", page = "login" },
            ]
            [porthole]
            login.scripted = true
            page.scripted = true
            product = { scripted = true, timeout = "5s", sales = ["%1$s; when=av(n,0); x-tag=tag-0", "%1$s; x-tag=tag-1"] }
            offer = { backend = "app", url = "/offer/{n}", timeout = "5s", sales = "%1$s" }
            card = { backend = "app", url = "/item/{n}", timeout = "5s" }
            """
                    .formatted("g-view; vary=pr(g-user-*); last-checked=6s; x-stale=6s");
    private static final String PAGE =
            "<pgi-include pgi-name=product n=N />|<pgi-include pgi-name=offer n=N />|<pgi-include pgi-name=card n=N />";

    /** The resources whose answers make up each kind of target, in their order. */
    private static final Map<String, List<String>> PARTS = new TreeMap<>(Map.of(
            "/item/", List.of("/item/"),
            "/shell/", List.of("/shell/", "/item/"),
            "/page/", List.of("product ", "offer ", "/item/")));

    /** Longer than a request can take if it waits for two others, and then for its own, at each level of its page. */
    private static final Duration LONGEST_WAIT = ofSeconds(90);

    private final List<String> steps = new ArrayList<>();
    private final List<Person> people = new ArrayList<>();
    private final List<Visit> visits = new ArrayList<>();
    private final List<Question> questions = new ArrayList<>();
    private final Map<String, Terms> usualTerms = new HashMap<>();
    private final Consumer<Delivery> deliveries;
    private final Random random;
    private final Simulation site;
    private final CacheModel model;
    private int ids;

    private record Person(Visitor visitor, String preferons) {}

    private record Visit(String kind, int item, Identity identity, Moment start, Reply reply) {}

    /** A call that is not yet wholly answered. {@code rest} is present if its head has been sent. */
    private record Question(
            int id, Call call, String resource, int item, Identity maker, Moment asked, Optional<Runnable> rest) {}

    RandomScenario(Simulation site, long seed, Consumer<Delivery> deliveries) {
        this.site = site;
        this.random = new Random(seed * 0x9E3779B97F4A7C15L);
        this.deliveries = deliveries;
        this.model = new CacheModel(site.scheduler());
    }

    List<String> steps() {
        return steps;
    }

    void run(int length) {
        setUp();
        for (int i = 0; i < length; i++) {
            step();
            checkReplies();
        }
        note("nobody answers any more");
        pass(LONGEST_WAIT);
        checkReplies();
        checkRecovery();
    }

    private void setUp() {
        site.start(SETTINGS);
        site.porthole("page").does(run -> run.answer(PAGE.replace("N", run.argument("n"))));
        site.porthole("product")
                .does(run ->
                        receive(run, "product ", Integer.parseInt(run.argument("n")), run.variable("PGI_PREFERONS")));
        for (int item : List.of(0, 1)) {
            site.origin("/item/" + item).does(call -> receive(call, "/item/", item, call.header("PGI-Preferons")));
            site.origin("/shell/" + item).does(call -> receive(call, "/shell/", item, call.header("PGI-Preferons")));
            site.origin("/offer/" + item).does(call -> receive(call, "offer ", item, call.header("PGI-Preferons")));
        }
        for (String preferons : List.of("", "", "", "g-user-ann", "g-user-bob")) {
            Visitor visitor = site.visitor();
            if (!preferons.isEmpty()) {
                site.porthole("login").answers("in", "Preferon-Add: " + preferons);
                visitor.get("/login").ok();
            }
            people.add(new Person(visitor, preferons));
        }
        site.scheduler().shuffle(random);
    }

    private void step() {
        questions.removeIf(question -> question.call().isAbandoned());
        int roll = random.nextInt(100);
        if (roll < 42) {
            visit(pick(List.copyOf(PARTS.keySet())), random.nextInt(4) / 3);
        } else if (roll < 72 && !questions.isEmpty()) {
            answer(take(), random.nextInt(5) > 0);
        } else if (roll >= 72 && roll < 77 && !questions.isEmpty()) {
            fail(take());
        } else if (roll >= 77 && roll < 83) {
            purge();
        } else if (roll >= 83 && roll < 87 && !visits.isEmpty()) {
            Visit visit = pick(visits);
            note("visit " + visit.identity().visit() + " leaves");
            visit.reply().leave();
        } else if (roll >= 87 && roll < 96) {
            pass(ofMillis(pick(List.of(20, 700, 1_300, 3_100, 5_200))));
        } else if (roll >= 96) {
            answerEverything();
        }
    }

    private Visit visit(String kind, int item) {
        Person person = pick(people);
        if (random.nextInt(3) == 0) {
            person.visitor().cookies().remove("own");
        }
        String cookie = Optional.ofNullable(person.visitor().cookies().get("own"))
                .map("own="::concat)
                .orElse("");
        Identity identity =
                new Identity(Integer.toString(++ids), pick(List.of("fr", "de")), cookie, person.preferons());
        note("GET " + kind + item + " by " + identity);
        Moment start = model.now();
        Visit visit = new Visit(
                kind,
                item,
                identity,
                start,
                person.visitor()
                        .get(kind + item, "X-Visit: " + identity.visit(), "Accept-Language: " + identity.language()));
        visits.add(visit);
        return visit;
    }

    private void receive(Call call, String kind, int item, String preferons) {
        Identity maker =
                new Identity(call.header("X-Visit"), call.header("Accept-Language"), call.header("Cookie"), preferons);
        questions.add(new Question(++ids, call, kind + item, item, maker, model.now(), Optional.empty()));
        note("  call " + ids + " asks for " + kind + item + " for " + maker + " " + call.header("If-None-Match"));
    }

    /** Answers a call or finishes its answer. Unless {@code whole}, it may send only the beginning. */
    private void answer(Question question, boolean whole) {
        if (question.rest().isPresent()) {
            note("call " + question.id() + " gets the rest of its answer");
            question.rest().get().run();
            return;
        }
        Optional<Integer> known = Optional.of(
                        question.call().header("If-None-Match").replace("\"", ""))
                .filter(tag -> !tag.isEmpty())
                .map(Integer::valueOf);
        if (known.isPresent() && !model.wasPurged(known.get(), question.asked()) && random.nextInt(4) > 0) {
            note("call " + question.id() + " gets 304");
            model.noteConfirmation(known.get(), question.asked());
            question.call().answer(304, "", model.terms(known.get()).headers().toArray(String[]::new));
            return;
        }
        Terms terms = chooseTerms(question.resource());
        String[] headers = headers(question, terms);
        String body = "[" + question.id() + "]"
                + (question.resource().startsWith("/shell/")
                        ? "|<esi:include src=/item/" + question.item() + " onerror=continue />"
                        : "");
        Runnable record = () -> model.noteAnswer(
                question.id(),
                question.resource(),
                "tag-" + question.item(),
                terms,
                question.maker(),
                question.asked());
        note("call " + question.id() + (whole ? " gets an answer that is " : " gets the head of an answer that is ")
                + terms);
        if (whole) {
            record.run();
            question.call().answer(body, headers);
            return;
        }
        questions.add(new Question(
                question.id(),
                question.call(),
                question.resource(),
                question.item(),
                question.maker(),
                question.asked(),
                Optional.of(() -> {
                    record.run();
                    question.call().send(body);
                    question.call().end();
                })));
        question.call().begin(200, headers);
    }

    /** A resource mostly keeps to its terms, or its variants would seldom meet in the cache. */
    private Terms chooseTerms(String resource) {
        if (!resource.startsWith("/")) {
            return random.nextInt(12) > 0 ? Terms.PRODUCT : pick(List.of(Terms.PRIVATE, Terms.WITH_COOKIE));
        }
        Terms any = pick(Stream.of(Terms.values())
                .filter(terms -> terms != Terms.PRODUCT)
                .toList());
        return random.nextInt(6) == 0 ? any : usualTerms.computeIfAbsent(resource, same -> any);
    }

    private String[] headers(Question question, Terms terms) {
        List<String> headers = new ArrayList<>(terms.headers());
        if (!question.resource().startsWith("product")) {
            headers.add("xkey: tag-" + question.item());
        }
        if (question.resource().startsWith("/") && random.nextBoolean()) {
            headers.add("ETag: \"" + question.id() + "\"");
        }
        if (question.resource().startsWith("/shell/")) {
            headers.add("Surrogate-Control: content=\"ESI/1.0\"");
        }
        if (terms == Terms.WITH_COOKIE) {
            headers.add("Set-Cookie: own=for-" + question.maker().visit());
        }
        return headers.toArray(String[]::new);
    }

    private void fail(Question question) {
        if (question.rest().isEmpty() && random.nextBoolean()) {
            note("call " + question.id() + " gets 500");
            question.call().answer(500, "");
        } else {
            note("call " + question.id() + " is broken off");
            question.call().fail();
        }
    }

    private void purge() {
        int item = random.nextInt(4) / 3;
        Purge purge = pick(List.of(
                new Purge.Tag("tag-" + item, false),
                new Purge.Tag("tag-" + item, true),
                new Purge.Tag("tag-" + item, true),
                Purge.Url.of(pick(List.of("", "localhost")), pick(List.of("/item/", "/shell/")) + item),
                Purge.Prefix.of(pick(List.of("", "localhost")), pick(List.of("/it", "/item/1", "/shell/"))),
                new Purge.All()));
        note("purge " + purge);
        model.notePurge(purge);
        site.purge(purge);
    }

    private void pass(Duration time) {
        note(time.toMillis() + " ms pass");
        site.pass(time);
        for (Visit visit : visits) {
            assertThat(visit.reply().isWaiting()
                            && site.scheduler()
                                            .elapsed()
                                            .minus(visit.start().time())
                                            .compareTo(LONGEST_WAIT)
                                    >= 0)
                    .withFailMessage(
                            "visit %s has waited for %s", visit.identity().visit(), LONGEST_WAIT)
                    .isFalse();
        }
    }

    /** With every call answered, nobody may be left to wait for a timeout. That would mean that the cache had forgotten to wake them. */
    private void answerEverything() {
        note("every call is answered");
        for (int round = 0; round < 4; round++) {
            pass(ofMillis(round == 0 ? 0 : 100));
            while (!questions.isEmpty()) {
                Question question = take();
                if (!question.call().isAbandoned()) {
                    answer(question, true);
                }
                site.scheduler().settle();
            }
        }
        assertThat(visits)
                .filteredOn(visit -> visit.reply().isWaiting())
                .map(visit -> visit.identity().visit())
                .as("the visits that wait for nothing")
                .isEmpty();
    }

    private void checkReplies() {
        for (Visit visit :
                visits.stream().filter(each -> !each.reply().isWaiting()).toList()) {
            visits.remove(visit);
            if (visit.reply().hasHead()) {
                check(visit);
            }
        }
    }

    /** Checks each part that a visit was shown, and tells how many there were. */
    private int check(Visit visit) {
        Reply reply = visit.reply();
        note("  visit " + visit.identity().visit() + " got " + reply.status() + " "
                + reply.textSoFar().strip());
        assertThat(reply.headers("Set-Cookie"))
                .as("the cookies of visit %s", visit.identity().visit())
                .isSubsetOf("own=for-" + visit.identity().visit());
        if (reply.status() != 200) {
            assertThat(reply.status()).isIn(500, 502, 503, 504);
            return 0;
        }
        String[] parts = reply.textSoFar().split("\\|", -1);
        int shown = 0;
        for (int i = 0; i < parts.length; i++) {
            if (!parts[i].isEmpty()) {
                int id = Integer.parseInt(parts[i].substring(1, parts[i].length() - 1));
                deliveries.accept(model.check(
                        id, PARTS.get(visit.kind()).get(i) + visit.item(), visit.identity(), visit.start()));
                shown++;
            }
        }
        return shown;
    }

    /** Once the breakers have forgotten the timeouts, every target is served whole. */
    private void checkRecovery() {
        pass(ofMinutes(6));
        PARTS.forEach((kind, parts) -> {
            Visit visit = visit(kind, 0);
            answerEverything();
            visits.remove(visit);
            assertThat(check(visit))
                    .as("the parts that visit %s was shown", visit.identity().visit())
                    .isEqualTo(parts.size());
        });
    }

    private Question take() {
        return questions.remove(random.nextInt(questions.size()));
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private void note(String step) {
        steps.add(site.scheduler().elapsed().toMillis() + " ms: " + step);
    }
}
