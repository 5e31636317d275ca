package dev.gangway.simulation.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.BackendCall;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import dev.gangway.simulation.Visitor;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

/**
 * An application prints all that it is told of its visitor, and sends any caching headers. Under a {@code cookies} table, nobody may be
 * shown another's cookie or login, whichever names the table has or lacks. The answers come in any order.
 */
class SecrecyTest {
    private static final List<String> HEADERS = List.of(
            "Cache-Control: public",
            "Cache-Control: max-age=20",
            "Cache-Control: s-maxage=20",
            "Cache-Control: private",
            "Cache-Control: stale-while-revalidate=60",
            "Surrogate-Control: max-age=20",
            "Vary: Accept-Language",
            "Vary: Cookie",
            "ETag: \"same\"",
            "Set-Cookie: session=fresh");

    private static final List<String> COOKIES = List.of("login", "session", "currency", "_ga");

    /** A request, with the words that its response may hold. */
    private record Visit(Reply reply, Set<String> own) {}

    @Test
    void nobodyIsShownWhatAnotherVisitorSent() {
        int reused = 0;
        for (int seed = 0; seed < 60; seed++) {
            try (Simulation site = new Simulation()) {
                reused += run(site, new Random(seed * 0x9E3779B97F4A7C15L), seed);
            }
        }
        assertThat(reused).as("the responses that came from the cache").isGreaterThan(300);
    }

    private static int run(Simulation site, Random random, int seed) {
        String keys = keys(random);
        site.porthole("login")
                .does(run -> run.answer(
                        "in", "Preferon-Add: g-user-" + run.query("as").get(0)));
        site.origin("/shell").answers("<esi:include src='/a'/>", "Surrogate-Control: max-age=999, content=\"ESI/1.0\"");
        List<BackendCall> unanswered = new ArrayList<>();
        Source<BackendCall> origin = site.origin("/a").does(unanswered::add);
        site.start(
                """
                backend.app.http = "127.0.0.1:1"
                route = [{ path = "/a", backend = "app", %1$s }, { path = "/shell", backend = "app" },
                         { path = "/page", page = "part", pass-authorization = true }, { path = "/login", page = "login" }]
                porthole = { part = { backend = "app", url = "/a", %1$s }, login.scripted = true }
                """
                        .formatted(keys));
        List<String> usual = some(random, HEADERS, 5);
        List<Visit> visits = new ArrayList<>();
        for (int step = 0; step < 80 || !unanswered.isEmpty(); step++) {
            if (step < 80 && (unanswered.isEmpty() || random.nextBoolean())) {
                visits.add(visit(site, random));
            } else {
                answer(
                        unanswered.remove(random.nextInt(unanswered.size())),
                        random.nextInt(5) > 0 ? usual : some(random, HEADERS, 5));
            }
            site.pass(Duration.ofMillis(random.nextInt(600)));
        }
        for (Visit visit : visits) {
            assertThat(visit.reply().text().split("[; ]+"))
                    .as("seed %s, with %s", seed, keys)
                    .filteredOn(word -> word.matches(".*(ann|bob)"))
                    .isSubsetOf(visit.own());
        }
        return Math.max(0, visits.size() - origin.count());
    }

    /** Each cookie is private, part of the key, or forgotten. */
    private static String keys(Random random) {
        List<String> personal = some(random, COOKIES, 3);
        List<String> vary = some(random, COOKIES, 3).stream()
                .filter(name -> !personal.contains(name))
                .toList();
        return "cookies = { private = %s, vary = %s, drop = %s }"
                        .formatted(toml(personal), toml(vary), toml(some(random, COOKIES, 2)))
                + String.join("", some(random, List.of(", lifetime = '10s'", ", stale = '1m'"), 2));
    }

    private static Visit visit(Simulation site, Random random) {
        String name = random.nextBoolean() ? "ann" : "bob";
        Visitor visitor = site.visitor();
        Set<String> own = new HashSet<>();
        for (String cookie : some(random, COOKIES, 4)) {
            visitor.cookies().put(cookie, name);
            own.add(cookie + "=" + name);
        }
        List<String> headers = new ArrayList<>(some(random, List.of("Connection: Cookie", "Range: bytes=0-"), 10));
        int login = random.nextInt(12);
        if (login == 0) {
            headers.add("Authorization: by-" + name);
            own.add("by-" + name);
        } else if (login == 1) {
            visitor.get("/login?as=" + name).ok();
            own.add("g-user-" + name);
        }
        String target = List.of("/a", "/page", "/shell").get(random.nextInt(3));
        return new Visit(visitor.get(target, headers.toArray(String[]::new)), own);
    }

    private static void answer(BackendCall call, List<String> headers) {
        String told = String.join(
                " ", "told", call.header("Cookie"), call.header("Authorization"), call.header("PGI-Preferons"));
        call.answer(
                call.header("If-None-Match").isEmpty() ? 200 : 304,
                call.header("If-None-Match").isEmpty() ? told : "",
                headers.toArray(String[]::new));
    }

    private static List<String> some(Random random, List<String> all, int oneIn) {
        return all.stream().filter(any -> random.nextInt(oneIn) == 0).toList();
    }

    private static String toml(List<String> names) {
        return names.stream().map(name -> "'" + name + "'").toList().toString();
    }
}
