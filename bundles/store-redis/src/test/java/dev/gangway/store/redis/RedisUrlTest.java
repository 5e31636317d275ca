package dev.gangway.store.redis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.site.Secret;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RedisUrlTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    redis://localhost                 | false | ''  | ''     | localhost:6379 | 0
                    rediss://redis_1:7000/            | true  | ''  | ''     | redis_1:7000   | 0
                    redis://:secret@10.0.0.1/3        | false | ''  | secret | 10.0.0.1:6379  | 3
                    redis://secret@h                  | false | ''  | secret | h:6379         | 0
                    redis://ann:a%40%20b@[::1]:1/15   | false | ann | a@ b   | [::1]:1        | 15
                    redis://:a/b@c:d@h:65535          | false | ''  | a/b@c:d | h:65535       | 0
                    """)
    void readsEveryPart(String text, boolean tls, String user, String password, String address, int database) {
        RedisUrl url = RedisUrl.parse(text).orElseThrow();

        assertThat(List.of(url.tls(), url.user(), url.password().reveal(), url.toString(), url.database()))
                .isEqualTo(List.of(tls, user, password, address, database));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "redis://",
                "redis://:secret",
                "redis://h:0",
                "redis://h:65536",
                "redis://h/x",
                "redis://h?db=1",
                "redis://::1"
            })
    void refusesTheRest(String text) {
        assertThat(RedisUrl.parse(text)).isEmpty();
    }

    @Property(seed = "7")
    void anyEscapedPasswordComesBack(@ForAll String password) {
        String octets = Octets.of(password);

        assertThat(RedisUrl.parse("redis://:" + Percent.encode(octets) + "@h"))
                .contains(new RedisUrl(false, "", new Secret(octets), "h", 6379, 0));
    }
}
