package dev.gangway.site;

import static dev.gangway.testing.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Run;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Request ids, {@code log.slow} and {@code log.format}. */
class LogsTest {
    private static final String SETTINGS =
            """
            [listen]
            http = 0
            gopher = 0
            [log]
            format = "%s"
            slow = "200ms"
            [[route]]
            path = "/cgi"
            cgi = "cgi"
            gopher = true
            [[route]]
            path = "/page"
            page = "layout"
            [porthole.kept]
            sales = ["g-view; vary=none; last-checked=1h"]
            """;
    private static final String HTML = "printf 'Content-Type: text/html\\n\\n'\n";
    private static final String SLOW =
            "#!/bin/sh\necho \"said by $0\" >&2\nsleep 0.3\n" + HTML + "printf %s \"$REQUEST_ID\"";

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(SETTINGS.formatted("combined"))
            .with("cgi/slow", SLOW)
            .with(
                    "portholes/layout.html",
                    "<pgi-include pgi-name=told />|<pgi-include pgi-name=kept />|<pgi-include pgi-name=worker />|<pgi-include pgi-name=none />")
            .with("portholes/told.cgi", SLOW.replace("0.3", "1.5"))
            .with("portholes/kept.cgi", "#!/bin/sh\n" + HTML + "printf %s \"${REQUEST_ID:-withheld}\"")
            .with(
                    "portholes/worker",
                    "#!/bin/sh\nprintf 'PGI-Mode: wide\\n\\n'\nwhile read -r line; do case $line in content-length*) echo at work >&2; sleep 0.1; printf 'Content-Length: 0\\n\\n';; esac; done");

    @Test
    void everyLineAboutAProgramHasTheIdThatItIsTold() {
        String id = GANGWAY.get("/cgi/slow", "X-Request-Id: chosen").ok();
        assertThat(id).matches("\\p{XDigit}{16}");
        GANGWAY.awaitLog("said by", "[id " + id + "]");
        GANGWAY.awaitLog("GET /cgi/slow: slow: it took", "it waited for cgi/slow [id " + id + "]");
        String other = Run.of("curl", "-s", "gopher://" + GANGWAY.address("gopher") + "/1/cgi/slow")
                .out()
                .substring(1, 17);
        assertThat(other).isNotEqualTo(id);
        GANGWAY.awaitLog("said by", "[id " + other + "]");
    }

    @Test
    void aPagesLinesHaveItsIdButAStoredRunIsNotTold() {
        String[] parts = GANGWAY.get("/page").ok().split("\\|", -1);
        String id = "[id " + parts[0] + "]";
        assertThat(parts[1]).isEqualTo("withheld");
        GANGWAY.awaitLog("porthole told: stderr", id);
        GANGWAY.awaitLog("porthole worker: stderr: at work", id);
        GANGWAY.awaitLog("there is no such porthole", id);
        GANGWAY.awaitLog("GET /page: slow", "it waited for porthole told at layout/told", id);
    }

    @Test
    void bothLogsAreJsonThatAnotherParserReads() {
        try (Gangway json = new Gangway(SETTINGS.formatted("json"))
                .with("portholes/layout.html", "<pgi-include pgi-name=kept /><pgi-include pgi-name=none />")
                .with("portholes/kept.cgi", "#!/bin/sh\n" + HTML)
                .start()) {
            json.get("/page").ok();
            // A line is written after its answer, so the next request could overtake it on another loop.
            eventually(() -> assertThat(json.server().out().lines()).hasSize(2));
            json.get(
                            "/page/%22%5C%C3%A9%1B",
                            "User-Agent: \u00ff\"",
                            "traceparent: 00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01")
                    .ok();
            eventually(() -> assertThat(json.server().out().lines()).hasSize(3));
            json.server().stop();
            String script =
                    """
                    import json, sys
                    first, second = [json.loads(line) for line in sys.argv[1].splitlines()[1:]]
                    log = [json.loads(line) for line in sys.argv[2].splitlines()]
                    print(ascii([second[key] for key in ("status", "path", "agent", "cache")]), second["ms"] > 0, first["id"] != second["id"])
                    print([line["level"] for line in log if line.get("id") == second["id"] and "no such porthole" in line["message"]])
                    print(any("cgi, which is not there" in line["message"] for line in log))
                    print(first["route"], first["misses"], "misses" in second, second["trace_id"], {line["id"] for line in log if "trace_id" in line} == {second["id"]})
                    """;
            assertThat(Run.of(
                                    "python3",
                                    "-c",
                                    script,
                                    json.server().out(),
                                    json.server().err())
                            .succeeds()
                            .out())
                    .isEqualTo(
                            """
                            [200, '/page/\"\\\\\\xe9\\x1b', '\\ufffd\"', {'template': 1, 'hit': 1, 'failed': 1}] True True
                            ['WARN']
                            True
                            /page {'absent': 1} False 4bf92f3577b34da6a3ce929d0e0e4736 True
                            """);
        }
    }
}
