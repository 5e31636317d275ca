package dev.gangway.pgi;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Jar;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Run;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An instance's URLs, the groups and the language are the same in Python, Perl and Java, and render can ask as any visitor. */
class KitInstanceTest {
    private static final String[] SALES = {
        "g-anywhere; when=kp(anywhere); x-anywhere; last-checked=1h",
        "g-view; vary=pr(g-class-*),pr(x-lang-*); last-checked=1h"
    };

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    """
                    listen = { http = 0, admin = 0, trusted-proxies = ["127.0.0.1"] }
                    identity = { user = "HTTP_X_USER", groups = "HTTP_X_GROUPS" }
                    language.offered = ["en", "pt-BR"]
                    route = [
                      { path = "/python", page = "layout", names = { kit = "python" }, front = ["python"] },
                      { path = "/perl", page = "layout", names = { kit = "perl" }, front = ["perl"] },
                      { path = "/java", page = "layout", names = { kit = "java" }, front = ["java"] },
                      { path = "/who", page = "who", require = "pr(g-class-admin)" },
                      { path = "/files", files = "files", require = "pr(g-class-admin)" },
                    ]
                    """)
            .with("files/secret.txt", "secret")
            .with(
                    "portholes/layout.html",
                    "<pgi-include pgi-name=kit side=1>none</pgi-include>\n<pgi-include pgi-name=kit pgi-id=Right side=2>none</pgi-include>")
            .with(
                    "portholes/who",
                    Pages.python(
                            "response.header('Status', f\"200 {request.user}\").html('{} {} {}', request.user, '/'.join(request.groups), request.env['remote-addr'])"))
            .with(
                    "portholes/python",
                    Pages.python(
                            """
                    if request.fronted:
                        return response.redirect(f"/{request.args.get('side')}/{request.query['q']}" + request.action_url())
                    fragment = request.fragment_url(z="0", _pgi_front="x", no=None, **{"é &": ["<'.*~+/"]})
                    response.html(" ".join([request.args["side"], request.action_url(q="a"), fragment, "/".join(request.groups), request.language]))""",
                            SALES))
            .with(
                    "portholes/perl",
                    """
                    #!/usr/bin/perl
                    use utf8;
                    use Porthole;
                    serve sub {
                        my ($request, $response) = @_;
                        my $side = $request->args->{side} // 'None';
                        return $response->redirect("/$side/" . $request->query->{q} . $request->action_url) if $request->fronted;
                        my $fragment = $request->fragment_url(z => '0', _pgi_front => 'x', no => undef, 'é &' => ["<'.*~+/"]);
                        $response->html(join ' ', $side, $request->action_url(q => 'a'), $fragment, join('/', $request->groups), $request->language);
                    }, sales => ['%s', '%s'];
                    """
                            .formatted(SALES[0], SALES[1]));

    static {
        Jar portlet = Jar.portlet(
                "java",
                """
                String side = request.argument("side").orElse("None");
                if (request.isFronted()) {
                    response.status(303).header("Location", "/" + side + "/" + request.query("q").get() + request.actionUrl(Map.of()));
                    return;
                }
                String fragment = request.fragmentUrl(Map.of("z", "0", "_pgi_front", "x", "\\u00e9 &", "<'.*~+/"));
                response.html(String.join(" ", side, request.actionUrl(Map.of("q", "a")), fragment, String.join("/", request.groups()),
                        request.locale().get().toLanguageTag().toLowerCase()));""",
                "public List<String> sales() { return List.of(\"%s\", \"%s\"); }".formatted(SALES[0], SALES[1]));
        GANGWAY.site().write("deploy/java.jar", portlet.bytes());
    }

    private final Client visitor = GANGWAY.client();

    @ParameterizedTest
    @ValueSource(strings = {"python", "perl", "java"})
    void aCachedProductsUrlsReachItsInstanceAndHoldNothingOfTheRequest(String kit) {
        String right =
                "2 ?_pgi_front=%s&_pgi_at=p-right&q=a ?_pgi_only=p-right&z=0&%%C3%%A9%%20%%26=%%3C%%27%%2E%%2A%%7E%%2B%%2F  en"
                        .formatted(kit);
        String left = "1" + right.substring(1).replace("p-right", "p-1");
        for (String page : List.of("/first?token=1", "/second?token=2", "/third")) {
            assertThat(visitor.get("/" + kit + page).ok()).isEqualTo(left + "\n" + right);
        }

        for (String fragment : List.of(left, right)) {
            String[] words = fragment.split(" ", -1);
            assertThat(visitor.post("/" + kit + words[1], "").header("Location"))
                    .isEqualTo("/" + words[0] + "/a" + words[1].replace("&q=a", ""));
            assertThat(visitor.get("/" + kit + words[2]).ok()).isEqualTo(fragment);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"python", "perl", "java"})
    void aRunWithNoPlaceGetsNoWrongUrl(String kit) {
        assertThat(visitor.post("/" + kit + "?_pgi_front=" + kit + "&q=b", "").header("Location"))
                .isEqualTo("/None/b?_pgi_front=" + kit);
        assertThat(visitor.get("/" + kit + "?anywhere").ok()).isEqualTo("none\nnone");
        GANGWAY.awaitLog(kit, "take x-anywhere out of its sales line");
    }

    @ParameterizedTest
    @ValueSource(strings = {"python", "perl", "java"})
    void groupsAndTheLanguageAreDecoded(String kit) {
        assertThat(visitor.get(
                                "/" + kit,
                                "X-User: ann",
                                "X-Groups: ops, Sales_Team,\u00c3\u0096 1",
                                "Accept-Language: pt-br")
                        .ok())
                .endsWith(" Sales_Team/Ö 1/ops pt-br");
    }

    @Test
    void renderAsksAsAUserOrThroughTheFrontEnd() {
        assertThat(render(
                                "/who",
                                "--user",
                                "Ann Lee",
                                "--group",
                                "admin",
                                "--group",
                                "R&D",
                                "--variable",
                                "REMOTE_ADDR=192.0.2.7")
                        .out())
                .isEqualTo("Ann Lee R&amp;D/admin 192.0.2.7");
        assertThat(render("/who", "--variable", "HTTP_X_USER=bob", "--variable", "HTTP_X_GROUPS=admin")
                        .out())
                .isEqualTo("bob admin 127.0.0.1");
        assertThat(render("/files/secret.txt", "--group", "admin").out()).isEqualTo("secret");
        assertThat(render("/who", "--user", "ann").status()).isEqualTo(1);
    }

    @Test
    void theInspectorHasTheSameFields() {
        Operator operator = new Operator(GANGWAY);

        assertThat(operator.post("gangway-inspector", "url=/who&user=Ann&groups=ops,+admin")
                        .ok())
                .contains("200 Ann in");
        assertThat(operator.post("gangway-inspector", "url=/who&variables=HTTP_X_USER=bob%0D%0AHTTP_X_GROUPS=admin")
                        .ok())
                .contains("200 bob in");
        assertThat(operator.post("gangway-inspector", "url=/who&user=Ann").text())
                .doesNotContain("200 Ann")
                .contains("require");
        assertThat(operator.post("gangway-inspector", "url=/who&variables=bob").text())
                .contains("is not a variable; write one like");
    }

    private static Run render(String... arguments) {
        return Run.gangway(Stream.concat(Stream.of("render", GANGWAY.site().path()), Stream.of(arguments))
                .toArray());
    }
}
