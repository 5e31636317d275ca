package dev.gangway.bridge.undertow;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.text.Hosts;
import io.undertow.util.HttpString;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RequestVariablesTest {
    @ParameterizedTest
    @CsvSource({
        "X-Forwarded-For, HTTP_X_FORWARDED_FOR",
        "x-b3-id, HTTP_X_B3_ID",
        "content-TYPE, CONTENT_TYPE",
        "Content-Length, CONTENT_LENGTH",
        "Proxy-Status, HTTP_PROXY_STATUS",
        "pRoXy,",
        "Transfer-Encoding,",
        "X_User,",
        "X.User,",
        "Content_Length,"
    })
    void namesAHeadersVariable(String header, String variable) {
        assertThat(RequestVariables.nameFor(new HttpString(header))).isEqualTo(variable);
    }

    @Property(seed = "5")
    void noTwoHeadersShareAVariable(@ForAll("names") String one, @ForAll("names") String other) {
        String variable = RequestVariables.nameFor(new HttpString(one));
        boolean shared = variable != null && variable.equals(RequestVariables.nameFor(new HttpString(other)));
        assertThat(shared).isEqualTo(variable != null && one.equalsIgnoreCase(other));
    }

    @Provide
    Arbitrary<String> names() {
        return Arbitraries.strings().withChars("aA-_.").ofLength(2);
    }

    @ParameterizedTest
    @CsvSource({"example.org, example.org", "example.org:8080, example.org", "[::1], [::1]", "[::1]:80, [::1]"})
    void takesThePortOffAHost(String host, String name) {
        assertThat(Hosts.withoutPort(host)).isEqualTo(name);
    }
}
