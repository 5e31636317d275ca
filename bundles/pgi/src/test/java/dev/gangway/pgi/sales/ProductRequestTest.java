package dev.gangway.pgi.sales;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.text.Key;
import dev.gangway.pgi.run.RunEnvironment;
import dev.gangway.pgi.wire.Position;
import dev.gangway.pgi.wire.SyntaxError;
import java.lang.reflect.RecordComponent;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.statistics.Statistics;
import org.junit.jupiter.api.Test;

class ProductRequestTest {
    private static final Position POSITION = Position.root(new Key("news"));

    private static PageContext context(
            String host, String path, String query, Set<String> preferons, String cookie, String language) {
        Map<String, String> variables = Map.of(
                "HTTP_HOST",
                host,
                "PATH_INFO",
                path,
                "QUERY_STRING",
                query,
                "REQUEST_URI",
                path + "?" + query,
                "HTTP_COOKIE",
                cookie,
                "REMOTE_ADDR",
                cookie,
                "HTTP_ACCEPT_LANGUAGE",
                language);
        return new PageContext(
                new PageContext.Origin("http", false, host, host, "80"),
                new PageContext.Location("", path),
                query,
                preferons.stream().map(Key::new).collect(Collectors.toSet()),
                () -> variables);
    }

    private static ProductRequest request(String vary, PageContext context) throws SyntaxError {
        return ProductRequest.of(SalesLine.parse("g-view; vary=" + vary), context, POSITION);
    }

    private static String told(ProductRequest request) {
        return ISO_8859_1
                .decode(RunEnvironment.of(request, "Gangway/1").encode(0))
                .toString();
    }

    @Test
    void aRunIsToldWhatItVariesByAndNothingElse() throws SyntaxError {
        PageContext context = context(
                "h",
                "/a b",
                "token=secret&q=secret&page=2+3&q=again",
                Set.of("g-user-7", "g-skin-dark"),
                "secret",
                "fr");
        ProductRequest request = request("pi,kv(page),kp(q),pr(g-skin-*),x-env(HTTP_ACCEPT_LANGUAGE)", context);
        assertThat(told(request).replace("\r\n", "\n"))
                .isEqualTo(
                        """
                pgi-revision: 1
                pgi-request: pgi-path=news&pgi-key=news&pgi-id=p
                pgi-preferons: g-skin-dark
                pgi-product: g-view
                gateway-interface: CGI/1.1
                http-accept-language: fr
                http-host: h
                path-info: /a b
                query-string: page=2%203&q=
                remote-addr: 192.0.2.1
                request-method: GET
                request-scheme: http
                request-uri: /a%20b?page=2%203&q=
                script-name:\s
                server-name: h
                server-port: 80
                server-protocol: HTTP/1.1
                server-software: Gangway/1
                content-length: 0

                """);
        assertThat(request.withheldFrom(context))
                .containsExactly("HTTP_COOKIE", "REMOTE_ADDR", "kv(token)", "kv(q)", "pr(g-user-7)");
    }

    /** Their equals is written out, so a component that is added could be forgotten. */
    @Test
    void everyComponentTellsTwoRequestsApart() throws ReflectiveOperationException {
        ProductRequest one = new ProductRequest(
                POSITION,
                new Key("a"),
                new PageContext.Origin("http", false, "a", "a", "80"),
                Optional.of(new PageContext.Location("/a", "/a")),
                "a",
                List.of(new Key("a")),
                Map.of("A", "a"));
        ProductRequest other = new ProductRequest(
                POSITION.anywhere(),
                new Key("b"),
                new PageContext.Origin("https", true, "b", "b", "443"),
                Optional.of(new PageContext.Location("/b", "/b")),
                "b",
                List.of(new Key("b")),
                Map.of("A", "b"));

        assertEachComponentCounts(one, other);
        assertEachComponentCounts(one.origin(), other.origin());
        assertEachComponentCounts(one.location().orElseThrow(), other.location().orElseThrow());
    }

    private static void assertEachComponentCounts(Record one, Record other) throws ReflectiveOperationException {
        RecordComponent[] components = one.getClass().getRecordComponents();
        for (RecordComponent changed : components) {
            Object[] values = new Object[components.length];
            for (int i = 0; i < values.length; i++) {
                values[i] = components[i].getAccessor().invoke(components[i].equals(changed) ? other : one);
            }
            assertThat(one.getClass().getConstructors()[0].newInstance(values))
                    .as(changed.getName())
                    .isNotEqualTo(one);
        }
    }

    @Property(seed = "14", tries = 3000)
    void twoRequestsWithOneKeyGiveThePortholeTheSameBytes(
            @ForAll("varies") String vary, @ForAll("shoppers") PageContext one, @ForAll("shoppers") PageContext other)
            throws SyntaxError {
        ProductRequest first = request(vary, one);
        ProductRequest second = request(vary, other);
        Statistics.collect(first.equals(second));
        Statistics.coverage(cases -> {
            cases.check(true).count(count -> count > 100);
            cases.check(false).count(count -> count > 100);
        });
        assertThat(told(first).equals(told(second))).isEqualTo(first.equals(second));
        assertThat(told(first)).doesNotContain("cookie-");
    }

    @Provide
    Arbitrary<String> varies() {
        return Arbitraries.of("pi", "kv(a)", "kp(b)", "kv(*)", "pr(g-skin-*)", "x-env(HTTP_ACCEPT_LANGUAGE)")
                .set()
                .ofMaxSize(3)
                .map(terms -> terms.isEmpty() ? "none" : String.join(",", terms));
    }

    @Provide
    Arbitrary<PageContext> shoppers() {
        return Combinators.combine(
                        Arbitraries.of("one", "one", "two"),
                        Arbitraries.of("/x", "/y"),
                        Arbitraries.of("a=1", "a=%31", "a=2", "b=1", "b=2", "c=1")
                                .list()
                                .ofMaxSize(2)
                                .map(pairs -> String.join("&", pairs)),
                        Arbitraries.of("g-user-1", "g-user-2", "g-skin-dark").set(),
                        Arbitraries.integers().map(n -> "cookie-" + n),
                        Arbitraries.of("en", "fr"))
                .as(ProductRequestTest::context);
    }
}
