package dev.gangway.core.route;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.web.Request;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NamedScriptTest {
    @ParameterizedTest
    @CsvSource({
        "/cgi-bin/a,          /srv/cgi/a,                   /srv/cgi/a",
        "/cgi-bin/a/more,     proxy:fcgi://host/srv/cgi/a,  /srv/cgi/a",
        "/cgi-bin/a,          /srv/cgi/../a,                ''",
        "/cgi-bin/a,          /srv/cgi-old/a,               ''",
        "/srv/cgi/a b,        proxy:fcgi://host/srv/cgi/a%20b?q, ''",
        "/app/srv/cgi/a,      proxy:fcgi://host/srv/cgi/a,  ''",
    })
    void aNameCountsIfItIsUnderARootAndNotTheVisitorsChoice(String path, String file, String named) {
        Request request =
                new Request(path, Map.of("SCRIPT_FILENAME", file), Bytes.empty(), null, new CompletableFuture<>());
        assertThat(NamedScript.under(List.of(Path.of("/srv/cgi")), request).orElse(""))
                .isEqualTo(named);
    }
}
