package dev.gangway.pgi;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Jar;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Both kits and portlets name the product that the engine would choose, even before it has learned their sales lines. */
class KitProductTest {
    private static final List<String> KITS = List.of("python", "perl", "java");
    private static final Random RANDOM = new Random(Long.getLong("products.seed", 1));

    /** A request's X-Case header picks two of the lines, so that the earlier lines do not hide the later. */
    private static final int CASES = 30;

    private static final List<String> LINES = IntStream.range(0, 2 * CASES)
            .mapToObj(i -> "Line_%d;%s = x-env(HTTP_X_CASE,%d) & (%s) %s"
                    .formatted(
                            i,
                            pick(" when", "WHEN", " vary=kv(a), pi; when"),
                            i % CASES,
                            predicate(2),
                            pick("", ";", "; x-other=when=f")))
            .map(String::strip)
            .toList();

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(Stream.concat(
                            Stream.of(
                                    "listen.http = 0",
                                    "log.access = 'off'",
                                    "porthole.engine.sales = [" + quoted(LINES, "'") + "]"),
                            Stream.of(
                                            "engine",
                                            "grant",
                                            "python",
                                            "perl",
                                            "java",
                                            "first-python",
                                            "first-perl",
                                            "first-java",
                                            "bad-python",
                                            "bad-perl",
                                            "bad-java")
                                    .map("[[route]]\npath = '/%s/{one}/{Two_2}'\npage = '%1$s'"::formatted))
                    .collect(joining("\n")))
            .with("portholes/engine", perl(List.of()))
            .with("portholes/grant", Pages.python("response.header('Preferon-Add', request.args['one'])"));

    static {
        // The engine refuses all the lines for the sake of the last, so every run of a kit is like its first.
        addKits(
                "",
                Stream.concat(LINES.stream(), Stream.of("never; when=f; unknown=1"))
                        .toList(),
                LINES);
        List<String> guard = List.of("g-edit; when=pr(g-class-admin)", "g-forbidden");
        addKits("first-", guard, guard);
        List<String> bad = List.of("g-view", "g-edit; when=pr(g-class-admin");
        addKits("bad-", bad, bad);
    }

    @Test
    void randomRequestsGetTheEnginesProduct() {
        List<Client> visitors = Stream.generate(GANGWAY::client).limit(3).toList();
        visitors.get(1).get("/grant/g-a/0").ok();
        visitors.get(2).get("/grant/g-ab,g-b/0").ok();
        Set<String> chosen = new HashSet<>();

        for (int i = 0; i < 6 * CASES; i++) {
            Client visitor = visitors.get(RANDOM.nextInt(visitors.size()));
            String method = pick("GET", "GET", "POST");
            byte[] body = method.equals("POST") ? new byte[1] : null;
            String target = "/" + text() + "/" + text() + pick("", "/", "/" + text()) + "?"
                    + Stream.generate(() -> pick(text(), "") + pick("", "=", "=" + text()))
                            .limit(RANDOM.nextInt(4))
                            .collect(joining("&"));
            String[] headers = {
                "X-Case: " + i % CASES,
                "X-A: " + pick("", "a", "a b", "\u00c3\u00a9", "\u00ff"),
                pick("If-None-Match: a", "Content-Type: a", "X-B: a")
            };

            String product =
                    visitor.send(method, "/engine" + target, body, headers).ok();
            chosen.add(product);
            for (String kit : KITS) {
                assertThat(visitor.send(method, "/" + kit + target, body, headers)
                                .ok())
                        .as("%s %s %s %s", method, kit, target, List.of(headers))
                        .isEqualTo(product);
            }
        }

        assertThat(chosen).contains("none").hasSizeGreaterThan(CASES / 2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"python", "perl", "java"})
    void theFirstRunHasItsProduct(String kit) {
        assertThat(GANGWAY.get("/first-" + kit + "/0/0").ok()).isEqualTo("g-forbidden");
    }

    @ParameterizedTest
    @ValueSource(strings = {"python", "perl", "java"})
    void aBadPredicateFailsTheRunThatAsksForItsProduct(String kit) {
        assertThat(GANGWAY.get("/bad-" + kit + "/0/0").status()).isGreaterThanOrEqualTo(500);
        GANGWAY.awaitLog("bad-" + kit, "no product can be chosen");
    }

    private static String predicate(int depth) {
        String blank = pick("", "", " ");
        return blank
                + switch (RANDOM.nextInt(depth == 0 ? 7 : 17)) {
                    case 0 -> pick("t", "f", "F( )", "pr(*)", "pr(G_A)", "pr( g-a* )", "Pr(g-b)");
                    case 1 -> "pi(" + pick("", "/", "/*", "/" + glob()) + ")";
                    case 2 -> "kp(" + glob() + ")";
                    case 3 -> "kv(" + glob() + "," + blank + pick("", glob(), "*") + blank + ")";
                    case 4 -> "ap(" + pick("*", "ONE", "two*", "two", "pgi-key") + ")";
                    case 5 -> "av(" + pick("*", "one", "TWO_2") + "," + glob() + ")";
                    case 6 ->
                        pick("x-env(", "X_ENV( ")
                                + pick(
                                        "HTTP_X_A",
                                        "http-x-a",
                                        "REQUEST_METHOD",
                                        "CONTENT_TYPE",
                                        "HTTP_CONTENT_TYPE",
                                        "CONTENT_LENGTH",
                                        "HTTP_IF_NONE_MATCH",
                                        "PGI_REVISION")
                                + pick("", "", ",", ", * ", ",GET", "," + glob()) + ")";
                    case 7, 8 -> "!" + predicate(depth - 1);
                    case 9, 10 -> "(" + predicate(depth - 1) + ")";
                    default -> predicate(depth - 1) + pick("&", "|") + predicate(depth - 1);
                }
                + blank;
    }

    private static String text() {
        return pick("a", "a", "A", "ab", "a+b", "a%20b", "%C3%A9", "%FF", "a%2A", "0");
    }

    private static String glob() {
        return pick(text(), text(), text() + "*", "*", "é", "%C3*", "a b");
    }

    private static String pick(String... choices) {
        return choices[RANDOM.nextInt(choices.length)];
    }

    private static void addKits(String prefix, List<String> ofKits, List<String> ofPortlet) {
        GANGWAY.with(
                        "portholes/" + prefix + "python",
                        Pages.python("response.html(request.product or 'none')", ofKits.toArray(String[]::new)))
                .with("portholes/" + prefix + "perl", perl(ofKits));
        Jar portlet = Jar.portlet(
                prefix + "java",
                "response.text(request.product().orElse(\"none\"));",
                "public List<String> sales() { return List.of("
                        + quoted(ofPortlet, "\"").replace("é", "\\u00e9") + "); }");
        GANGWAY.site().write("deploy/" + prefix + "java.jar", portlet.bytes());
    }

    private static String perl(List<String> lines) {
        return """
                #!/usr/bin/perl
                use utf8;
                BEGIN { @INC = grep { m{/(perl-base|kits)$} } @INC }
                use Porthole;
                serve sub { $_[1]->html($_[0]->product // 'none') }, sales => [%s];
                """
                .formatted(quoted(lines, "'"));
    }

    private static String quoted(List<String> lines, String mark) {
        return lines.stream().map(line -> mark + line + mark).collect(joining(","));
    }
}
