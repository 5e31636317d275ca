package dev.gangway.front;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Apache;
import dev.gangway.testing.BackendCall;
import dev.gangway.testing.Client;
import dev.gangway.testing.Folder;
import dev.gangway.testing.FrontEnd;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Manual;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import dev.gangway.testing.ScriptedBackend;
import java.io.IOException;
import java.util.Base64;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The site of the guide to signing in, behind real front ends with the text that {@code gangway front --auth} prints. */
class SignInTest {
    private static final Manual GUIDE = new Manual("guides/signing-in.md");

    private static final String SETTINGS = GUIDE.block("The site", "toml")
                    .replaceFirst("fastcgi = .*\n.*\n", "fastcgi = 0\najp = 0\n[ajp]\nsecret = \"secret\"\n")
            + """
            [[route]]
            path = "/note"
            page = "note"
            [[route]]
            path = "/env"
            cgi = "env"
            pass-authorization = true
            """;

    private static final String[] LOOK_ALIKES = Stream.of(
                    "SSO-User: ann",
                    "SSO_USER: ann",
                    "AJP_SSO_USER: ann",
                    "Remote-User: ann",
                    "REMOTE_USER: ann",
                    "X-Auth-Request-User: ann",
                    "SSO-Groups: admin",
                    "SSO_GROUPS: admin",
                    "Remote-Groups: admin",
                    "X-Auth-Request-Groups: admin",
                    "PGI-Preferons: g-user-ann,g-class-admin")
            .toArray(String[]::new);

    @RegisterExtension
    static final ScriptedBackend SERVICE = ScriptedBackend.http()
            .on("/oauth2/auth", call -> check(call, "X-Auth-Request-"))
            .on("/api/authz/auth-request", call -> check(call, "Remote-"))
            .on("/oauth2/start", call -> call.respond(200, "sign in for " + call.target()));

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(SETTINGS)
            .with("portholes/layout.html", GUIDE.block("The site", "html"))
            .with("portholes/payslip.py", GUIDE.block("The site", "python"))
            .with("portholes/welcome.html", "welcome")
            .with("portholes/tools.html", "tools")
            .with(
                    "portholes/note.py",
                    """
                    #!/usr/bin/env python3
                    from porthole import serve

                    def note(request, response):
                        if "text" in request.query:
                            request.set_telegram("scope-session note", request.query["text"])
                        response.html("{} has {}", request.user, request.telegram("scope-session note"))

                    serve(note)
                    """)
            .with("env", "#!/bin/sh\necho Content-Type: text/plain\necho\nenv\n")
            .with("passwords", entry("ann") + entry("bob"));

    /** Stands in for oauth2-proxy or Authelia. Its cookie is the user's name, and its 401 names a user, whom nobody may believe. */
    private static void check(BackendCall call, String prefix) throws IOException {
        String user = call.header("Cookie").replaceFirst(".*?\\bsso=(\\w+).*|.*", "$1");
        switch (user) {
            case "" -> call.respond(401, "", prefix + "User: ann", prefix + "Groups: admin");
            case "banned" -> call.respond(403, "");
            case "ann" -> call.respond(202, "", prefix + "User: ann", prefix + "Groups: staff,admin");
            default -> call.respond(202, "", prefix + "User: " + user);
        }
    }

    private static String entry(String user) {
        return user + ":"
                + Run.of("openssl", "passwd", "-apr1", user + "-secret")
                        .succeeds()
                        .out();
    }

    private static String password(String user, String password) {
        return "Authorization: Basic " + Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8));
    }

    private static Nginx asking(String path) {
        String url = "http://" + SERVICE.address() + path;
        return Nginx.with(port -> FrontEnd.printed("nginx", GANGWAY, "fastcgi", port, "--auth", "request", url));
    }

    /** The line that the text offers for ann's groups is turned on. AJP has no groups, so its text is that of a site without them. */
    private static FrontEnd withPasswords(String way) {
        IntFunction<String> text = port -> {
            String settings = way.equals("ajp") ? SETTINGS.replace("groups = \"SSO_GROUPS\"", "") : SETTINGS;
            try (Folder site = new Folder().write("gangway.toml", settings).write("env", "#!/bin/sh\n")) {
                return Run.gangway(
                                "front",
                                way.equals("nginx") ? "nginx" : "apache",
                                "--auth",
                                "basic",
                                site.path(),
                                "--passwords=" + GANGWAY.site().resolve("passwords"),
                                "--listen=127.0.0.1:" + port,
                                "--protocol=" + (way.equals("ajp") ? "ajp" : "fastcgi"),
                                "--to=" + GANGWAY.address(way.equals("ajp") ? "ajp" : "fastcgi"))
                        .succeeds()
                        .out()
                        .replaceAll("# (.*ann.*admin)", "$1");
            }
        };
        return way.equals("nginx") ? Nginx.with(text) : Apache.with(text);
    }

    private static String[] forging(String credentials) {
        return Stream.concat(Stream.of(credentials), Stream.of(LOOK_ALIKES)).toArray(String[]::new);
    }

    @ParameterizedTest
    @ValueSource(strings = {"nginx", "fastcgi", "ajp"})
    void onlyACheckedPasswordNamesAUser(String way) {
        String ann = password("ann", "ann-secret");
        String bob = password("bob", "bob-secret");
        try (FrontEnd front = withPasswords(way)) {
            assertThat(front.get("/payslip", LOOK_ALIKES).status()).isEqualTo(401);
            assertThat(front.get("/payslip", password("ann", "guess")).status()).isEqualTo(401);
            assertThat(front.get("/payslip", ann).ok()).contains("payslip of ann");
            assertThat(front.get("/payslip", forging(bob)).ok())
                    .contains("payslip of bob")
                    .doesNotContain("tools");
            assertThat(front.get("/admin", forging(bob)).status()).isEqualTo(403);
            assertThat(front.get("/admin", ann).status()).isEqualTo(way.equals("ajp") ? 403 : 200);
            assertThat(front.get("/env", bob).ok()).contains("SSO_USER=bob\n").doesNotContain("AUTHORIZATION");

            Client browser = front.client();
            browser.get("/note?text=diary", ann).ok();
            assertThat(browser.get("/note", ann).ok()).isEqualTo("ann has diary");
            assertThat(browser.get("/note", bob).ok()).isEqualTo("bob has None");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"/oauth2/auth", "/api/authz/auth-request"})
    void onlyTheServiceNamesAUser(String path) {
        try (Nginx nginx = asking(path)) {
            String[] forged = forging(password("ann", "guess"));
            assertThat(nginx.get("/", forged).ok()).contains("welcome").doesNotContain("tools");
            assertThat(nginx.get("/admin?a=1", forged).header("Location"))
                    .isEqualTo("/oauth2/start?rd=%2Fadmin%3Fa%3D1");
            assertThat(nginx.get("/env", forged).ok())
                    .doesNotContainPattern("(?m)^(SSO|REMOTE|HTTP_REMOTE|HTTP_X_AUTH_REQUEST)_(USER|GROUPS)=.");
            assertThat(nginx.get("/_gangway_auth").status()).isEqualTo(404);
            assertThat(nginx.get("/", "Cookie: sso=banned").status()).isEqualTo(403);

            assertThat(nginx.get("/admin", "Cookie: sso=ann").ok()).contains("tools");
            assertThat(nginx.get("/admin", forging("Cookie: sso=bob")).status()).isEqualTo(403);
            assertThat(nginx.client()
                            .post("/admin?_pgi_front=tools", "a=1", "Cookie: sso=bob", "X-Original-URL: /")
                            .status())
                    .isEqualTo(403);
            assertThat(SERVICE.lastCall(path).header("X-Original-URL")).endsWith("/admin?_pgi_front=tools");
            assertThat(SERVICE.lastCall(path).header("X-Original-Method")).isEqualTo("POST");
        }
    }

    @Test
    void aSecondUserInOneBrowserSeesNothingOfTheFirst() {
        try (Nginx nginx = asking("/oauth2/auth")) {
            Client browser = nginx.client();
            assertThat(browser.get(browser.get("/payslip").header("Location")).ok())
                    .isEqualTo("sign in for /oauth2/start?rd=%2Fpayslip");
            browser.cookies().put("sso", "ann");
            browser.get("/note?text=diary").ok();
            assertThat(browser.get("/note").ok()).isEqualTo("ann has diary");
            for (int visit = 0; visit < 3; visit++) {
                assertThat(browser.get("/payslip").ok()).contains("payslip of ann", "tools");
            }

            browser.cookies().put("sso", "bob");
            Reply payslip = browser.get("/payslip");
            assertThat(payslip.ok()).contains("payslip of bob").doesNotContain("tools");
            assertThat(payslip.header("Cache-Control")).contains("private");
            assertThat(browser.get("/note").ok()).isEqualTo("bob has None");
            browser.cookies().remove("sso");
            assertThat(browser.get("/note").ok()).isEqualTo("None has None");
        }
    }
}
