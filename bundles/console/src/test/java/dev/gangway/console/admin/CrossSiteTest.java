package dev.gangway.console.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CrossSiteTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    ''          | ''                       | ''                        | false
                    none        | ''                       | ''                        | false
                    same-origin | https://proxy.example    | ''                        | false
                    same-site   | ''                       | ''                        | true
                    cross-site  | http://box:8081          | ''                        | true
                    ''          | http://BOX:8081          | ''                        | false
                    ''          | http://box:8080          | http://box:8081/          | true
                    ''          | null                     | ''                        | true
                    ''          | http://box:8081.example  | ''                        | true
                    ''          | ''                       | http://box:8081/system    | false
                    ''          | ''                       | http://box:8081@example/  | true
                    ''          | ''                       | http://example/?box:8081  | true
                    """)
    void onlyTheConsolesOwnPagesMayAsk(String fetchSite, String origin, String referer, boolean crossSite) {
        Map<String, String> headers =
                Map.of("Host", "box:8081", "Sec-Fetch-Site", fetchSite, "Origin", origin, "Referer", referer);

        assertThat(CrossSite.is(headers::get)).isEqualTo(crossSite);
    }
}
