package dev.gangway.front;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Folder;
import dev.gangway.testing.Run;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code gangway front}. That its text works is shown by the fixtures, which run it. */
class FrontCommandTest {
    @Test
    void theTextFollowsTheSitesSettings() {
        String settings =
                """
                [listen]
                fastcgi = "unix:/run/my site/fcgi.sock"
                [cgi]
                timeout = "5m"
                [limits]
                request-body = 1234567
                response-head = 262144
                """;
        assertThat(front("nginx", settings).succeeds().out())
                .contains(
                        "server \"unix:/run/my site/fcgi.sock\";",
                        "socket-group",
                        "listen 80;",
                        "client_max_body_size 1234567;",
                        "fastcgi_read_timeout 315s;",
                        "fastcgi_buffer_size 260k;");
    }

    @Test
    void aSiteWithOnlyAjpGetsThatFromApacheAndIsToldWhatNginxNeeds() {
        String settings = "[listen]\najp = \"0.0.0.0:8009\"\n" + AjpTalk.SETTINGS;
        assertThat(front("apache", settings).succeeds().out())
                .contains("ProxyPass / ajp://127.0.0.1:8009/ secret=" + AjpTalk.SECRET);
        Run nginx = front("nginx", settings);
        assertThat(nginx.status()).isEqualTo(1);
        assertThat(nginx.out()).isEmpty();
        assertThat(nginx.err()).contains("names no fastcgi listener; add fastcgi = ");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
        nginx  | user = "SSO_USER"         | --auth digest                  | write --auth basic or --auth request URL
        nginx  | user = "SSO_USER"         | --auth request http://a/b;c    | needs the URL that checks a visitor
        nginx  | login = "/login"          | --auth basic                   | add user = "SSO_USER" under [identity]
        apache | user = "SSO_USER"         | --auth request http://a/b      | Apache has nothing like
        apache | user = "HTTP_X_USER"      | --auth basic                   | choose names without HTTP_
        apache | user = "U", groups = "G"  | --auth basic --protocol ajp    | but no groups
        """)
    void aSignInThatCannotBeHadIsRefused(String frontEnd, String identity, String options, String message) {
        Run run = front(
                frontEnd,
                "identity = { " + identity + " }\nlisten = { fastcgi = 9000, ajp = 8009 }\n" + AjpTalk.SETTINGS,
                options.split(" ", -1));
        assertThat(run.status()).isNotZero();
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).contains(message);
    }

    @Test
    void withoutASignInNoHeaderNamesTheUserAndWithoutALoginNoStrangerPasses() {
        String settings = "identity.user = \"HTTP_X_USER\"\nlisten.fastcgi = 9000";
        assertThat(front("nginx", settings).succeeds().out()).contains("fastcgi_param HTTP_X_USER \"\" if_not_empty;");
        assertThat(front("apache", settings).succeeds().out())
                .contains("RequestHeader unset X-USER", "proxy_fcgi headers");
        assertThat(front("nginx", settings, "--auth", "request", "https://sso/check", "--user-header=X-Mail")
                        .succeeds()
                        .out())
                .contains("$upstream_http_x_mail", "fastcgi_param HTTP_X_USER $gangway_user;", "proxy_ssl_verify on;")
                .doesNotContain("error_page", "$upstream_http_remote_user");
    }

    private static Run front(String frontEnd, String settings, String... options) {
        try (Folder site = new Folder().write("gangway.toml", settings)) {
            return Run.gangway(Stream.concat(Stream.of("front", frontEnd, site.path()), Stream.of(options))
                    .toArray());
        }
    }
}
