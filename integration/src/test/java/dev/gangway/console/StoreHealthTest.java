package dev.gangway.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Redis;
import dev.gangway.testing.Reply;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class StoreHealthTest {
    private static final String PASSWORD = "redis-s3cret";

    @RegisterExtension
    static final Redis REDIS = new Redis("--requirepass", PASSWORD);

    @Test
    void aStoreThatIsDownDegradesTheNodeAndItsPasswordIsNotShown() {
        String url = REDIS.url().replace("://", "://:" + PASSWORD + "@");
        try (Gangway gangway = new Gangway("listen.admin = 0\nstore.redis = '" + url + "'\n").start()) {
            Operator operator = new Operator(gangway);
            Patience.eventually(
                    () -> assertThat(operator.stranger().get("/healthz").ok()).isEqualTo("ok\n"));

            REDIS.kill();

            Patience.eventually(
                    () -> assertThat(operator.stranger().get("/healthz").ok())
                            .isEqualTo("degraded: the store does not answer\n"));
            assertThat(operator.metric("gangway_store_up")).isZero();
            Reply purge = operator.post("gangway-cache", "all=1");
            assertThat(purge.status()).isEqualTo(503);
            assertThat(purge.text()).contains("only this node was purged").doesNotContain(PASSWORD);
            assertThat(operator.get("gangway").ok()).contains("Redis").doesNotContain(PASSWORD);
        }
    }
}
