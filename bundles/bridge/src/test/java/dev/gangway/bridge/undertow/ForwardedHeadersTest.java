package dev.gangway.bridge.undertow;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.text.AddressRange;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ForwardedHeadersTest {
    private static final AddressRange TRUSTED = AddressRange.parse("10.0.0.0/8").orElseThrow();

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            ''                          | ''          | ''               | ''    | 10.0.0.1 9 http own 8080
            192.0.2.1                   | HTTPS       | ''               | ''    | 192.0.2.1 null https own 443
            6.6.6.6, 192.0.2.1          | https, http | evil, a.org      | ''    | 192.0.2.1 null http a.org 80
            6.6.6.6,192.0.2.1, 10.0.0.2 | https, http | a.org:8443       | ''    | 192.0.2.1 null https a.org:8443 8443
            10.0.0.3, 10.0.0.2          | https       | [::1]            | 444   | 10.0.0.3 null https [::1] 444
            192.0.2.1, unknown          | gopher      | a.org/x          | 70000 | 10.0.0.1 9 http own 8080
            localhost, 10.0.0.2         | ''          | a b              | 0     | 10.0.0.2 null http own 8080
            192.0.2.1:77                | ''          | ''               | ''    | 192.0.2.1 77 http own 8080
            [2001:DB8:0::1]:77          | ''          | ''               | ''    | 2001:db8::1 77 http own 8080
            ::ffff:192.0.2.1            | ''          | ''               | ''    | 192.0.2.1 null http own 8080
            """)
    void onlyWhatTrustedHopsWroteIsBelieved(String clients, String scheme, String host, String port, String expected) {
        Map<String, String> variables = new HashMap<>(Map.of(
                "REMOTE_ADDR",
                "10.0.0.1",
                "REMOTE_PORT",
                "9",
                "REQUEST_SCHEME",
                "http",
                "HTTP_HOST",
                "own",
                "SERVER_PORT",
                "8080",
                "HTTP_X_FORWARDED_FOR",
                clients,
                "HTTP_X_FORWARDED_PROTO",
                scheme,
                "HTTP_X_FORWARDED_HOST",
                host,
                "HTTP_X_FORWARDED_PORT",
                port));
        ForwardedHeaders.apply(variables, TRUSTED::contains);
        assertThat(Stream.of("REMOTE_ADDR", "REMOTE_PORT", "REQUEST_SCHEME", "HTTP_HOST", "SERVER_PORT")
                        .map(variables::get)
                        .collect(joining(" ")))
                .isEqualTo(expected);
        assertThat(variables.containsKey("HTTPS")).isEqualTo(expected.contains("https"));
    }
}
