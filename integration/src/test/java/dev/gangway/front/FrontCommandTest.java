package dev.gangway.front;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Folder;
import dev.gangway.testing.Run;
import org.junit.jupiter.api.Test;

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

    private static Run front(String frontEnd, String settings) {
        try (Folder site = new Folder().write("gangway.toml", settings)) {
            return Run.gangway("front", frontEnd, site.path());
        }
    }
}
