package dev.gangway.simulation.page;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.PortholeCall;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One instance of a porthole: {@code pgi-id}, {@code _pgi_at} and {@code _pgi_only}. */
class InstanceTest {
    @RegisterExtension
    final Simulation site = new Simulation()
            .file(
                    "portholes/layout.html",
                    """
                    <head><title>Site</title><pgi-head/></head><pgi-include pgi-name=r-main />\
                    <pgi-include pgi-name=table pgi-id=Left of=hr /><pgi-include pgi-name=box />""")
            .start(
                    """
                    route = [
                      { path = "/", page = "layout", names.r-main = "news", front = ["table", "box"] },
                      { path = "/box", page = "box", front = ["table"], stream = true, headers.Content-Security-Policy = "img-src 'self'" },
                    ]
                    [porthole]
                    news.scripted = true
                    box.scripted = true
                    table = { scripted = true, sales = "g-view; last-checked=1h" }
                    """);

    private final Source<PortholeCall> news = site.porthole("news").answers("news");
    private final Source<PortholeCall> box = site.porthole("box").answers("(<pgi-include pgi-name=table of=it />)");
    private final Source<PortholeCall> table = site.porthole("table")
            .does(run ->
                    run.answer("[" + run.argument("pgi-id") + " " + run.argument("of") + "]", "X-Head: <link rel=t>"));

    @Test
    void anIdTakesThePlaceOfTheOrdinal() {
        assertThat(site.get("/").ok()).endsWith("news[p-left hr]([p-3-1 it])");
    }

    @Test
    void oneFragmentComesWithItsHeadItemsFromTheProductsOfItsPage() {
        site.get("/?page=2");
        assertThat(site.get("/?_pgi_only=p-left&page=2").ok()).isEqualTo("<link rel=t>\n[p-left hr]");
        assertThat(site.get("/?page=2&_pgi_only=p-3").ok()).isEqualTo("<link rel=t>\n([p-3-1 it])");
        assertThat(table.count()).isEqualTo(2);
        assertThat(news.count()).isOne();
        assertThat(box.last().variable("REQUEST_URI")).isEqualTo("/?page=2");
        assertThat(site.get("/?_pgi_only=p").ok()).isEqualTo(site.get("/").ok());
    }

    @Test
    void aFragmentIsValidatedAndIsAsPrivateAsItsAncestors() {
        Reply first = site.get("/?_pgi_only=p-left");
        assertThat(first.header("Cache-Control")).isEqualTo("no-cache");
        assertThat(site.get("/?_pgi_only=p-left", "If-None-Match: " + first.header("ETag"))
                        .status())
                .isEqualTo(304);
        assertThat(site.get("/?_pgi_only=p-3-1").header("Cache-Control")).isEqualTo("private, no-cache");
    }

    @Test
    void aFragmentKeepsThePoliciesOfItsRootAndItsRoute() {
        box.answers("<pgi-include pgi-name=table />", "Content-Security-Policy: script-src 'none'", "Refresh: 5");
        assertThat(site.get("/box").headers("Content-Security-Policy"))
                .containsExactly("script-src 'none'", "img-src 'self'");
        Reply reply = site.get("/box?_pgi_only=p-1");
        assertThat(reply.headers("Content-Security-Policy")).containsExactly("script-src 'none'", "img-src 'self'");
        assertThat(reply.headers("Refresh")).isEmpty();
    }

    @Test
    void aFrontedInstanceHasItsIdAndArgumentsAndItsAncestorsSeeAGet() {
        site.visitor().post("/?x=1&_pgi_front=table&_pgi_at=p-3-1", "row=7").ok();
        PortholeCall fronted = table.call(1);
        assertThat(List.of(
                        fronted.argument("pgi-id"),
                        fronted.argument("of"),
                        fronted.method(),
                        fronted.body(),
                        fronted.variable("PGI_FRONTED")))
                .containsExactly("p-3-1", "it", "POST", "row=7", "1");
        PortholeCall ancestor = box.call(1);
        assertThat(List.of(ancestor.method(), ancestor.body(), ancestor.variable("QUERY_STRING")))
                .containsExactly("GET", "", "x=1");
        assertThat(news.count()).isOne();
    }

    @Test
    void aFormCanBeAnsweredWithItsFragmentAlone() {
        assertThat(site.visitor()
                        .post("/?_pgi_front=table&_pgi_at=p-left&_pgi_only=p-left", "row=7")
                        .ok())
                .endsWith("\n[p-left hr]");
        assertThat(table.calls()).extracting(PortholeCall::method).containsExactly("POST", "GET");
        table.answers(303, "", "Location: /done");
        assertThat(site.visitor()
                        .post("/?_pgi_front=table&_pgi_at=p-left&_pgi_only=p-left", "row=7")
                        .header("Location"))
                .isEqualTo("/done");
    }

    @ParameterizedTest
    @CsvSource({
        "_pgi_only=p-2, 404",
        "_pgi_only=p-3-2, 404",
        "_pgi_only=p-left-1x, 404",
        "_pgi_only=, 404",
        "_pgi_only=%0A, 404",
        "_pgi_front=table&_pgi_at=p-9, 404",
        "_pgi_front=table&_pgi_at=p-3, 404",
        "_pgi_front=layout&_pgi_at=p, 403",
        "_pgi_at=p-left, 400"
    })
    void anIdThatThePageLacksRunsNothingInItsName(String query, int status) {
        assertThat(site.get("/?" + query).status()).isEqualTo(status);
        assertThat(table.calls())
                .noneMatch(run -> run.variable("PGI_FRONTED").equals("1")
                        || run.argument("of").equals("it"));
        assertThat(news.count()).isZero();
    }

    @Test
    void anAncestorDecidesWhetherThereIsAnInstance() {
        box.answers("nothing for you");
        assertThat(site.visitor()
                        .post("/?_pgi_front=table&_pgi_at=p-3-1", "row=7")
                        .status())
                .isEqualTo(404);
        box.answers(302, "<pgi-include pgi-name=table />", "Location: /login");
        assertThat(site.get("/box?_pgi_only=p-1").status()).isEqualTo(404);
        box.does(PortholeCall::fail);
        assertThat(site.get("/?_pgi_only=p-3-1").status()).isEqualTo(502);
        assertThat(table.count()).isZero();
    }

    @Test
    void anInstanceInAFallbackExistsOnlyWhileTheFallbackShows() {
        box.answers("<pgi-include pgi-name=news><pgi-include pgi-name=table pgi-id=spare /></pgi-include>");
        assertThat(site.get("/box?_pgi_only=p-spare").status()).isEqualTo(404);
        news.does(PortholeCall::fail);
        assertThat(site.get("/box?_pgi_only=p-spare").ok()).endsWith("[p-spare ]");
    }

    @Test
    void anEsiIncludeIsNoInstance() {
        site.edit(
                """
                backend.app.http = "127.0.0.1:1"
                route = [{ path = "/", page = "hosted" }, { path = "/part", backend = "app" }]
                porthole.hosted = { backend = "app", url = "/whole" }
                """);
        site.origin("/whole")
                .answers(
                        "[<esi:include src='/part'/>]",
                        "Content-Type: text/html",
                        "Surrogate-Control: content=\"ESI/1.0\"");
        site.origin("/part").answers("part");
        assertThat(site.get("/").ok()).isEqualTo("[part]");
        assertThat(site.get("/?_pgi_only=p-1").status()).isEqualTo(404);
        assertThat(site.origin("/part").count()).isOne();
    }

    @Test
    void aBodyThatNobodyWouldGetIsRefused() {
        assertThat(site.visitor().post("/?_pgi_only=p-left", "row=7").status()).isEqualTo(400);
    }

    @ParameterizedTest
    @CsvSource({"a, A", "a, a-b", "a_b, a", "a, 2", "a, b.c"})
    void anIdThatCouldMeanTwoInstancesIsAMistake(String first, String second) {
        site.file(
                "portholes/layout.html",
                "<pgi-include pgi-name=news pgi-id=%s /><pgi-include pgi-name=news pgi-id=%s>!</pgi-include>"
                        .formatted(first, second));
        assertThat(site.get("/").ok()).isEqualTo("news!");
        assertThat(site.check()).anyMatch(line -> line.contains("pgi-id"));
    }
}
