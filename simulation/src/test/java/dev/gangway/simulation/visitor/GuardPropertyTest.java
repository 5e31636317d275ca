package dev.gangway.simulation.visitor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import dev.gangway.simulation.Visitor;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Over random sites and visitors, a guarded program never runs for a visitor who fails its predicate, and its bytes never reach one. Each
 * source writes its own name, and includes later sources in every way that there is.
 */
class GuardPropertyTest {
    private static final int SOURCES = 6;
    private static final Pattern MARK = Pattern.compile("<i>(\\w+)</i>");

    private record Person(String name, Set<String> groups, boolean dark) {}

    private record Rule(String text, Predicate<Person> admits) {}

    private static final Rule OPEN = new Rule("t", person -> true);

    private static final List<Rule> RULES = List.of(
            new Rule("pr(g-user-*)", person -> !person.name.isEmpty()),
            new Rule("pr(g-class-admin)", person -> person.groups.contains("admin")),
            new Rule(
                    "pr(g-user-bob) | pr(g-class-hr)",
                    person -> person.name.equals("bob") || person.groups.contains("hr")),
            new Rule("pr(g-skin-dark) & !pr(g-class-hr)", person -> person.dark && !person.groups.contains("hr")));

    private static final List<Person> PEOPLE = List.of(
            new Person("", Set.of(), false),
            new Person("ann", Set.of("admin", "hr"), true),
            new Person("bob", Set.of(), true),
            new Person("cy", Set.of("hr"), false));

    /** The rule of each porthole {@code pN}, and that of each back end's path {@code bN}. */
    private final Map<String, Rule> rules = new TreeMap<>();

    private final List<String> ran = new ArrayList<>();
    private Random random;

    static IntStream seeds() {
        return IntStream.range(0, Integer.getInteger("guards.count", 40));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void nobodyGetsPastAGuard(int seed) {
        random = new Random(seed);
        try (Simulation site = new Simulation()) {
            boolean byFrontEnd = seed % 2 == 0;
            String settings = build(site, byFrontEnd);
            List<Visitor> visitors = PEOPLE.stream()
                    .map(person -> signIn(site, person, byFrontEnd))
                    .toList();
            int marksSeen = 0;
            for (int step = 0; step < 120; step++) {
                int who = random.nextInt(PEOPLE.size());
                Person person = PEOPLE.get(who);
                String method = pick("GET", "GET", "GET", "HEAD", "POST");
                String url = url();
                ran.clear();
                Reply reply = visitors.get(who).send(method, url, method.equals("POST") ? "a=1" : "");
                String what = "%s %s by %s on\n%s".formatted(method, url, person, settings);

                String received = reply.text() + reply.headers("X-Mark") + reply.headers("Set-Cookie");
                List<String> seen = MARK.matcher(received)
                        .results()
                        .map(mark -> mark.group(1))
                        .toList();
                assertThat(ran)
                        .as("what ran for " + what)
                        .allMatch(name -> rules.get(name).admits.test(person));
                assertThat(seen)
                        .as("what was shown for " + what)
                        .allMatch(name -> rules.get(name).admits.test(person));
                if (seen.stream().anyMatch(name -> !rules.get(name).equals(OPEN))) {
                    assertThat(reply.header("Cache-Control"))
                            .as("the Cache-Control of " + what)
                            .containsAnyOf("private", "no-store");
                    assertThat(reply.headers("CDN-Cache-Control"))
                            .as("what a CDN is told of " + what)
                            .isEmpty();
                }
                marksSeen += seen.size();
                site.pass(Duration.ofSeconds(random.nextInt(4)));
            }
            assertThat(marksSeen)
                    .as("the marks that were shown to those who may see them")
                    .isPositive();
        }
    }

    private String build(Simulation site, boolean byFrontEnd) {
        StringBuilder settings =
                new StringBuilder("backend.app.http = '127.0.0.1:1'\nporthole.login.scripted = true\n");
        settings.append(byFrontEnd ? "identity = { user = 'SSO_USER', groups = 'SSO_GROUPS' }\n" : "");
        settings.append("errors.403 = '/b%d'\nerrors.404 = '/r%d'\n".formatted(any(), any()));
        List<String> routes = new ArrayList<>(List.of("{ path = '/login', page = 'login' }"));
        for (int n = 0; n < SOURCES; n++) {
            // The last porthole and the last path have no guard, so that every site shows something.
            Rule ofPorthole = n == SOURCES - 1 ? OPEN : rule();
            Rule ofPath = n == SOURCES - 1 ? OPEN : rule();
            rules.put("p" + n, ofPorthole);
            rules.put("b" + n, ofPath);
            settings.append("porthole.p%d = { scripted = true, require = '%s'%s%s }\n"
                    .formatted(
                            n,
                            ofPorthole.text,
                            pick(
                                    "",
                                    ", sales = 'g-view; vary=none; last-checked=5s; x-stale=1m'",
                                    ", sales = 'g-view; last-checked=1h; x-anywhere'"),
                            n < SOURCES - 1 && random.nextInt(6) == 0 ? ", pipes = ['p" + later(n) + "']" : ""));
            routes.add(
                    "{ path = '/r%d', page = 'p%<d', front = ['p%d', 'p%d'], stream = %b, cache-control = '%s', require = '%s', headers.CDN-Cache-Control = 'max-age=9' }"
                            .formatted(
                                    n, any(), any(), random.nextInt(4) == 0, pick("merge", "no-cache"), rule().text));
            routes.add("{ path = '/b%d', backend = 'app', esi = true, require = '%s' }".formatted(n, ofPath.text));
            script(site.porthole("p" + n), "p" + n, body(n, false));
            script(site.origin("/b" + n), "b" + n, body(n, true));
        }
        settings.append("route = [\n").append(String.join(",\n", routes)).append("]\n");
        site.start(settings.toString());
        return settings.toString();
    }

    private void script(Source<?> source, String name, String includes) {
        String mark = "<i>" + name + "</i>";
        String extra = pick(
                "X-Other: 1",
                "X-Other: 1",
                "CDN-Cache-Control: max-age=60",
                "Surrogate-Control: max-age=60",
                "Set-Cookie: seen=" + mark,
                "Burst: 1");
        String caching = pick("public, max-age=5, stale-while-revalidate=60", "s-maxage=600", "max-age=60", "no-cache");
        source.does(call -> {
            ran.add(name);
            call.answer(mark + includes, "X-Mark: " + mark, "Cache-Control: " + caching, extra);
        });
    }

    private String body(int n, boolean esi) {
        StringBuilder body = new StringBuilder();
        for (int i = n == SOURCES - 1 ? 0 : random.nextInt(3); i > 0; i--) {
            String url = "/" + pick("r", "b") + later(n);
            body.append(
                    esi
                            ? pick(
                                            "<esi:include src='%s' onerror='continue'/>",
                                            "<esi:include src='%s'/>",
                                            "<esi:include src='/nowhere' alt='%s' onerror='continue'/>")
                                    .formatted(url)
                            : pick(
                                    "<pgi-include pgi-name=p%d />".formatted(later(n)),
                                    "<pgi-include pgi-src='" + url + "'/>",
                                    "<pgi-include pgi-name=p%d><pgi-include pgi-name=p%d /></pgi-include>"
                                            .formatted(later(n), later(n))));
        }
        return body.toString();
    }

    private static Visitor signIn(Simulation site, Person person, boolean byFrontEnd) {
        Visitor visitor = site.visitor();
        List<String> preferons = new ArrayList<>(List.of(person.dark ? "g-skin-dark" : "g-skin-light"));
        if (byFrontEnd) {
            visitor.with("SSO_USER", person.name).with("SSO_GROUPS", String.join(",", person.groups));
        } else if (!person.name.isEmpty()) {
            preferons.add("g-user-" + person.name);
            person.groups.forEach(group -> preferons.add("g-class-" + group));
        }
        if (!person.name.isEmpty()) {
            site.porthole("login").answers("", "Preferon-Add: " + String.join(",", preferons));
            visitor.get("/login").ok();
        }
        return visitor;
    }

    private String url() {
        String id = pick("p", "p-1", "p-2", "p-1-1", "p-1-2");
        String front = "?_pgi_front=p" + any();
        return pick(
                "/b" + any(),
                "/nowhere",
                "/r" + any(),
                "/r" + any() + pick("?_pgi_only=" + id, front, front + "&_pgi_at=" + id, front + "&_pgi_only=" + id));
    }

    private Rule rule() {
        return random.nextBoolean() ? OPEN : RULES.get(random.nextInt(RULES.size()));
    }

    private int any() {
        return random.nextInt(SOURCES);
    }

    private int later(int n) {
        return n + 1 + random.nextInt(SOURCES - n - 1);
    }

    private String pick(String... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
