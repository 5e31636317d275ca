package dev.gangway.api.site;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.text.Key;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RouteIndexTest {
    private static Route route(String host, String path, boolean exact) {
        return new Route(
                RoutePath.of(path, exact),
                List.of(host),
                false,
                Map.of(),
                List.of(),
                host + path + (exact ? "$" : ""),
                null,
                SettingsTable.EMPTY);
    }

    private static final RouteIndex ROUTES = new RouteIndex(List.of(
            route("*", "/", false),
            route("*", "/", true),
            route("a.org", "/", false),
            route("*.a.org", "/", false),
            route("*.x.a.org", "/", false),
            route("[::1]", "/", false),
            route("*", "/about", true),
            route("*", "/docs/", true),
            route("*", "/p/{id}", false),
            route("*", "/p/new", false),
            route("*", "/p/{id}/edit", true),
            route("*", "/{lang}/new", false)));

    @ParameterizedTest
    @CsvSource({
        "b.org, /, */$",
        "b.org, /x, */",
        "A.ORG:8080, /, a.org/",
        "a.org., /x, a.org/",
        "www.a.org, /, *.a.org/",
        "y.x.a.org, /, *.x.a.org/",
        "x.a.org, /, *.a.org/",
        "nota.org, /x, */",
        "*.a.org, /x, */",
        "[::1]:80, /, [::1]/",
        "'', /x, */",
        "a.org, /about, */about$",
        "b.org, /about/, */",
        "b.org, /about/x, */",
        "b.org, /aboutx, */",
        "b.org, /docs/, */docs/$",
        "b.org, /docs, */docs/$",
        "b.org, /p/7, */p/{id}",
        "b.org, /p/7/x, */p/{id}",
        "b.org, /p/, */",
        "b.org, /p/new, */p/new",
        "b.org, /p/new/edit, */p/{id}/edit$",
        "b.org, /p/new/edit/x, */p/new",
        "b.org, /fr/new, */{lang}/new"
    })
    void findsTheRoute(String host, String path, String expected) {
        assertThat(ROUTES.find(host, path).map(Route::kind)).contains(expected);
    }

    @Test
    void splitsAPath() {
        RoutePath path = RoutePath.of("/{Shop_Id}/p/{id}", false);
        assertThat(path.prefix("/north/p/7/a/b")).isEqualTo("/north/p/7");
        assertThat(path.rest("/north/p/7/a/b")).isEqualTo("/a/b");
        assertThat(path.arguments("/north/p/7/a/b")).isEqualTo(Map.of(new Key("shop-id"), "north", new Key("id"), "7"));
        assertThat(RoutePath.of("/", false).rest("/")).isEqualTo("/");
    }

    /** The rule, spelled out over a plain list. */
    @Property(seed = "13")
    void agreesWithTryingEveryRoute(@ForAll long seed) {
        Random random = new Random(seed);
        Supplier<String> host = () -> List.of("*", "*.h", "a.h").get(random.nextInt(3));
        Function<List<String>, String> path = words -> "/"
                + Stream.generate(() -> words.get(random.nextInt(words.size())))
                        .limit(random.nextInt(4))
                        .collect(joining("/"));
        List<Route> routes = List.copyOf(
                Stream.generate(() -> route(host.get(), path.apply(List.of("a", "b", "{x}")), random.nextBoolean()))
                        .limit(20)
                        .collect(Collectors.toMap(Route::kind, route -> route, (one, same) -> one))
                        .values());
        String asked = path.apply(List.of("a", "b", "c"));
        String name = List.of("a.h", "b.h", "other").get(random.nextInt(3));
        Optional<Route> best = routes.stream()
                .filter(route -> name.matches(route.hosts().get(0).replace("*", ".*")))
                .filter(route -> asked.matches(route.path().segments().stream()
                                .map(word -> "/" + word.replace("{x}", "[^/]+"))
                                .collect(joining())
                        + (route.path().exact() ? "/?" : "(/.*)?")))
                .min(Comparator.<Route>comparingInt(
                                route -> -route.path().segments().size())
                        .thenComparing(route -> route.path().toString().replaceAll("[ab]", "0"))
                        .thenComparing(route ->
                                List.of("a.h", "*.h", "*").indexOf(route.hosts().get(0)))
                        .thenComparing(route -> !route.path().exact()));
        assertThat(new RouteIndex(routes).find(name, asked).map(Route::kind)).isEqualTo(best.map(Route::kind));
    }
}
