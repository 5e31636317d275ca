package dev.gangway.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Jar;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Redis;
import java.util.List;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What visitors and operators see at {@code limits.sessions} and {@code limits.session-size}, with each store. */
class SessionLimitsTest {
    @RegisterExtension
    static final Redis REDIS = new Redis();

    private static final String SETTINGS =
            """
            listen = { http = 0, admin = 0 }
            limits.sessions = 20
            route = [{ path = "/python", page = "python" }, { path = "/perl", page = "perl" }, { path = "/java", page = "java" }]
            """;

    /** Each stores as many two-byte letters as the query says, and answers with how many it then reads. */
    private static final String PYTHON =
            """
            #!/usr/bin/env python3
            from porthole import Refused, serve
            def porthole(request, response):
                if "user" in request.query:
                    response.header("Preferon-Add", "g-user-ann")
                try:
                    if "n" in request.query:
                        request.set_telegram(request.query["scope"] + " t", "ж" * int(request.query["n"]))
                except Refused:
                    response.html("refused ")
                response.html("{}", (request.telegram(request.query["scope"] + " t") or "").count("ж"))
                response.html("".join(request.preferons))
            serve(porthole)
            """;

    private static final String PERL =
            """
            #!/usr/bin/perl
            use utf8;
            use Porthole;
            serve sub {
                my ($request, $response) = @_;
                my ($n, $scope) = @{$request->query}{qw(n scope)};
                eval { $request->set_telegram("$scope t", 'ж' x $n) if $n; 1 } or $response->html('refused ');
                $response->html('%s', $request->telegram("$scope t") =~ tr/ж//);
            };
            """;

    private static final Jar JAVA = Jar.portlet(
            "java",
            """
            String address = request.query("scope").get() + " t";
            try {
                if (request.query("n").isPresent()) {
                    request.setTelegram(address, "ж".repeat(Integer.parseInt(request.query("n").get())));
                }
            } catch (java.io.IOException e) {
                response.text("refused ");
            }
            response.text("" + request.telegram(address).get().chars().filter(c -> c == 'ж').count());""");

    @ParameterizedTest
    @ValueSource(strings = {"embedded", "Redis"})
    void aFloodLogsNobodyOutAndTelegramsMayFillASession(String store) {
        String settings = SETTINGS + (store.equals("Redis") ? "store.redis = '" + REDIS.url() + "'" : "");
        try (Gangway gangway =
                new Gangway(settings).with("portholes/python", PYTHON).with("portholes/perl", PERL)) {
            gangway.site().write("deploy/java.jar", JAVA.bytes());
            gangway.start();
            flood(gangway, store);
            for (String page : List.of("/python", "/perl", "/java")) {
                fill(gangway.client(), page + "?scope=scope-session");
                fill(gangway.client(), page + "?scope=scope-global");
            }
            gangway.awaitLog("a telegram was refused", "limits.session-size");
        }
    }

    private static void flood(Gangway gangway, String store) {
        String page = "/python?scope=scope-session";
        Client user = gangway.client();
        Client guest = gangway.client();
        user.get(page + "&user").ok();
        guest.get(page + "&n=3").ok();
        guest.get(page).ok();

        for (int i = 0; i < 50; i++) {
            gangway.get(page + "&n=1").ok();
        }

        assertThat(List.of(user.get(page).ok(), guest.get(page).ok())).containsExactly("0g-user-ann", "3");
        gangway.awaitLog("WARN", "limits.sessions is reached", "never came back");
        assertThat(gangway.log().lines().filter(line -> line.contains("is reached")))
                .hasSizeLessThan(10);
        Operator operator = new Operator(gangway);
        assertThat(operator.metric("gangway_session_evictions_total{kind=\"provisional\"}"))
                .isEqualTo(32);
        assertThat(operator.metric("gangway_session_evictions_total{kind=\"established\"}"))
                .isZero();
        Patience.eventually(() -> assertThat(operator.shell("status"))
                .containsPattern("store +" + store + ".*; 20 of 20 sessions, 32 evicted"));
    }

    /** The telegram is kept under a name of five bytes, and the limit is 65,536. */
    private static void fill(Client visitor, String page) {
        assertThat(visitor.get(page + "&n=32765").ok()).isEqualTo("32765");
        assertThat(visitor.get(page).ok()).isEqualTo("32765");
        assertThat(visitor.get(page + "&n=32766").ok()).isEqualTo("refused 32765");
        assertThat(visitor.get(page + "&n=200000").ok()).isEqualTo("refused 32765");
    }
}
