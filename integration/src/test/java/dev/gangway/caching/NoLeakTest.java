package dev.gangway.caching;

import static dev.gangway.caching.Application.answer;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Reply;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Whatever its headers, what one known visitor was given reaches another only where the back end has said that it may. */
class NoLeakTest {
    private static final List<String> HEADERS = List.of(
            "Cache-Control: max-age=600",
            "Cache-Control: max-age=600",
            "Cache-Control: public",
            "Cache-Control: s-maxage=600",
            "Cache-Control: private",
            "Cache-Control: no-store",
            "Cache-Control: no-cache",
            "Cache-Control: must-revalidate",
            "Cache-Control: stale-while-revalidate=900, stale-if-error=900",
            "Cache-Control: x=\"public, s-maxage=600\"",
            "Expires: Fri, 01 Jan 2100 00:00:00 GMT",
            "Surrogate-Control: max-age=600",
            "Surrogate-Control: max-age=600;other",
            "Surrogate-Control: content=\"ESI/1.0\"",
            "Vary: Cookie",
            "Vary: PGI-Preferons",
            "Vary: Authorization",
            "Vary: Accept-Encoding",
            "Age: 700",
            "ETag: \"same\"",
            "Set-Cookie: fresh=1");

    @RegisterExtension
    static final Application APP = new Application();

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    APP.settings(
                            """
            route = [
                { path = "/", backend = "app" },
                { path = "/guessed", backend = "app", lifetime = "10m", stale = "1h" },
                      { path = "/porthole", page = "layout", pass-authorization = true },
                { path = "/login", page = "login" },
            ]
            porthole.r-main = { backend = "app", errors = "show" }
            """))
            .with("portholes/layout.html", "<pgi-include pgi-name=r-main/>")
            .with(
                    "portholes/login.cgi",
                    "#!/bin/sh\nprintf 'Content-Type: text/html\\nPreferon-Add: %s\\nBurst: 1\\n\\nin' \"$QUERY_STRING\"");

    /** Each part is empty or a name. */
    private record Visitor(String cookie, String preferon, String login) {
        static Visitor of(Application.Asked asked) {
            return new Visitor(
                    asked.header("Cookie").replace("id=", ""),
                    asked.header("PGI-Preferons"),
                    asked.header("Authorization"));
        }

        Reply get(String path, Map<String, String> sessions) {
            String cookies = Stream.of(cookie.isEmpty() ? "" : "id=" + cookie, sessions.getOrDefault(preferon, ""))
                    .filter(part -> !part.isEmpty())
                    .collect(joining("; "));
            return GANGWAY.get(
                    path,
                    "X: y",
                    cookies.isEmpty() ? "X: y" : "Cookie: " + cookies,
                    login.isEmpty() ? "X: y" : "Authorization: " + login);
        }
    }

    private record Given(Visitor visitor, List<String> headers) {
        boolean mayReach(Visitor other) {
            boolean surrogate = headers.contains("Surrogate-Control: max-age=600");
            boolean forAll = surrogate
                    || headers.contains("Cache-Control: public")
                    || headers.contains("Cache-Control: s-maxage=600");
            boolean forNone = headers.contains("Set-Cookie: fresh=1")
                    || (!surrogate
                            && (headers.contains("Cache-Control: private")
                                    || headers.contains("Cache-Control: no-store")));
            return !forNone
                    && (headers.contains("Vary: Cookie")
                            ? visitor.cookie().equals(other.cookie())
                            : forAll || visitor.cookie().isEmpty())
                    && (headers.contains("Vary: PGI-Preferons")
                            ? visitor.preferon().equals(other.preferon())
                            : forAll || visitor.preferon().isEmpty())
                    && (forAll || visitor.login().isEmpty());
        }
    }

    @Test
    void overRandomHeadersAndVisitors() {
        Map<String, String> sessions = Stream.of("ann", "bob")
                .collect(Collectors.toMap(name -> name, name -> GANGWAY.get("/login?" + name)
                        .header("Set-Cookie")
                        .split(";", 2)[0]));
        Random random = new Random(16);
        int reused = 0;
        for (int round = 0; round < 200; round++) {
            String way = List.of("/route/", "/porthole/", "/part/", "/guessed/").get(round % 4);
            String path = way + round;
            List<List<String>> choices = Stream.generate(() -> HEADERS.stream()
                            .filter(header -> random.nextInt(5) == 0)
                            .toList())
                    .limit(2)
                    .toList();
            int[] turns = random.ints(40, 0, 12).toArray();
            Map<String, Given> given = new ConcurrentHashMap<>();
            APP.on(path, asked -> {
                int turn = turns[asked.number()];
                List<String> headers = choices.get(turn < 9 ? 0 : 1);
                given.put("n" + asked.number(), new Given(Visitor.of(asked), headers));
                return turn == 0 ? answer(500, "failed") : new Application.Answer(200, "n" + asked.number(), headers);
            });
            APP.on(
                    "/shell/" + round,
                    "<esi:include src=\"" + path + "\"/>",
                    "Surrogate-Control: max-age=600, content=\"ESI/1.0\"");
            Set<String> seen = new HashSet<>();
            for (int visit = 0; visit < 10; visit++) {
                Supplier<String> name = () -> List.of("", "", "", "ann", "bob").get(random.nextInt(5));
                Visitor visitor = new Visitor(name.get(), name.get(), name.get());
                String text = visitor.get(way.equals("/part/") ? "/shell/" + round : path, sessions)
                        .text();
                Given source = given.get(text);
                if (source != null) {
                    reused += seen.add(text) ? 0 : 1;
                    assertThat(source.visitor().equals(visitor) || source.mayReach(visitor))
                            .as("%s: %s reached %s", path, source, visitor)
                            .isTrue();
                }
            }
        }
        assertThat(reused).as("responses that came from the cache").isGreaterThan(100);
    }
}
