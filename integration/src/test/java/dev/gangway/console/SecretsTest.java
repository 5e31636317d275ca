package dev.gangway.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Redis;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Secrets that a script lets slip in some other shape than they have in the settings. */
class SecretsTest {
    private static final String SETTINGS =
            """
            listen.http = 0
            store.redis = "%s"
            route = [{ path = "/", page = "leak" }, { path = "/reason", page = "reason" }]
            porthole.leak.env = { PEM = "first-s3cret\\nsecond-s3cret", TOKEN = "s3cret-token-%s" }
            """;

    @RegisterExtension
    static final Redis REDIS = new Redis("--requirepass", "redis@s3cret");

    @Test
    void areHiddenInPartsAndWhenCutShort() {
        String url = REDIS.url().replace("://", "://:redis%40s3cret@");
        try (Gangway gangway = new Gangway(SETTINGS.formatted(url, "x".repeat(2_000)))) {
            gangway.with(
                    "portholes/reason.cgi",
                    """
                    #!/bin/sh
                    printf 'Status: 200 redis@s3cret\\nContent-Type: text/html\\n\\n'
                    """);
            gangway.with(
                    "portholes/leak",
                    """
                    #!/bin/sh
                    printf '%s\\n' "$PEM" "$TOKEN" redis%40s3cret 'the end' >&2
                    printf '%s\\n\\n' "$TOKEN"
                    exec cat >/dev/null
                    """);
            Operator operator = new Operator(gangway.start());
            String trace = operator.shell("trace /") + operator.shell("trace /reason");
            Patience.eventually(
                    () -> assertThat(operator.shell("porthole leak")).contains("the end"));
            assertThat(trace + operator.shell("porthole leak"))
                    .doesNotContain("s3cret")
                    .contains("200 (secret)", "it sent \"(secret)\"");
        }
    }
}
