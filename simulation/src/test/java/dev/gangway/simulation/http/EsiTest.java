package dev.gangway.simulation.http;

import static java.time.Duration.ofSeconds;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** ESI in the responses of routes. */
class EsiTest {
    private static final String ESI = "Surrogate-Control: content=\"ESI/1.0\"";
    private static final String HOUR = "Cache-Control: max-age=3600";

    @RegisterExtension
    final Simulation site = new Simulation()
            .file("static/f.txt", "<file>")
            .file("portholes/cycle.html", "<pgi-include pgi-src=/cycling>end</pgi-include>")
            .start(
                    """
            backend.app.http = "127.0.0.1:1"
            route = [
              { path = "/", backend = "app" },
              { path = "/always", backend = "app", esi = true },
              { path = "/lenient", backend = "app", esi-errors = "continue" },
              { path = "/static", files = "static" },
              { path = "/cycle", page = "cycle" },
            ]
            """);

    private int pages;

    @BeforeEach
    void scriptTheIncludes() {
        site.origin("/a").answers("A", HOUR);
        site.origin("/always/b").answers("B", HOUR);
        site.origin("/json").answers("{\"a\":\"<é>\"}", "Content-Type: application/json");
        site.origin("/nested").answers("(<esi:include src=\"/a\"/>)", ESI);
        site.origin("/needs").answers("(<esi:include src=\"/500\"/>)", ESI);
        site.origin("/500").answers(500, "trace");
        site.origin("/302").answers(302, "moved", "Location: /a");
    }

    /** Asks for a new URL whose response is this template. */
    private Reply page(String template, String... headers) {
        String path = "/page" + ++pages;
        site.origin(path)
                .answers(
                        template,
                        Stream.concat(Stream.of(ESI), Stream.of(headers)).toArray(String[]::new));
        return site.get(path);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            textBlock =
                    """
            1<esi:include src="/a"/>2                                                | 1A2
            <esi:include src='a'></esi:include><ESI:INCLUDE SRC=/a/>                 | AA
            <esi:include src="http://elsewhere.invalid/a"/>                          | A
            <script>x=<esi:include src="/json"/></script>                            | <script>x={"a":"<é>"}</script>
            <esi:include src="/nested"/><esi:include src="/static/f.txt"/>           | (A)<file>
            1<esi:remove><esi:include src="/500"/></esi:remove>2                     | 12
            1<esi:comment text="a > b"/>2                                            | 12
            <!--esi <b><esi:include src="/a"/></b>--><!-- <esi:include src="/a"/> --> | ` <b>A</b><!-- <esi:include src="/a"/> -->`
            <esi:include src="/500" alt="/a"/>                                       | A
            1<esi:include src="/302" alt="/none" onerror="continue"/>2               | 12
            <esi:include src="/needs" alt="/a"/>                                     | A
            <esi:try> <esi:attempt>1<esi:include src="/a"/></esi:attempt><esi:except>2</esi:except></esi:try>     | 1A
            <esi:try><esi:attempt>1<esi:include src="/needs"/></esi:attempt><esi:except>2<esi:include src="/a"/></esi:except></esi:try> | 2A
            <!--#include virtual="/a" --><pgi-include pgi-name="card"/>              | <!--#include virtual="/a" --><pgi-include pgi-name="card"/>
            """)
    void tagsAreObeyed(String template, String shown) {
        assertThat(page(template).ok()).isEqualTo(shown);
    }

    @ParameterizedTest
    @ValueSource(strings = {"src='/500'", "src='/302'", "src='/needs'", "src='/500' alt='/none'", "src='/500' alt='#'"})
    void anIncludeThatIsRequiredFailsThePage(String attributes) {
        assertThat(page("1<esi:include " + attributes + "/>").statusAndText()).isEqualTo("502 502 Bad Gateway\n");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            textBlock =
                    """
            1<esi:include src=""/>2                          | 12  | it has no URL
            1<esi:include/>2                                 | 12  | it has no URL
            1<esi:include href="/a"/>2                       | 12  | it has no URL
            1<esi:include src="" alt="/a"/>2                 | 1A2 | it has no URL
            1<esi:include src="/a%00"/>2                     | 12  | its path has a NUL
            1<esi:include src="mailto:a@example.org"/>2      | 12  | a scheme other than http
            1<esi:include src=“/a”/>2                        | 12  | escaped or curly
            1<esi:include src=\\"\\/a\\"\\/>2                | 12  | escaped or curly
            1<esi:include src=&quot;/a&quot;/>2              | 12  | escaped or curly
            <esi:include src="/a/><p id="x"><esi:include src="/a"/> | <esi:include src="/a/><p id="x">A | no closing quote
            """)
    void aMalformedTagIsLoggedAndSparesThePage(String template, String shown, String logged) {
        assertThat(page(template).ok()).isEqualTo(shown);
        site.assertLogged("WARN", "on line 1", logged);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            /l?a=1&#038;b=2&#x26;c=3&amp;d&copy=4 | /l?a=1&b=2&c=3&d&copy=4
            /l?&#233;=&#x1F600;&#36;1&#92;        | /l?%C3%A9=%F0%9F%98%80$1\\
            /l?a&amp;amp;b#c                      | /l?a&amp;b
            ../../../l?x=../y                     | /l?x=../y
            ./%2e%2E/../l                         | /l
            //user@localhost:81/l?q               | /l?q
            """)
    void anIncludesUrlIsDecodedAndResolved(String source, String asked) {
        var included = site.origin("/l").answers("L");
        site.origin("/x/y/page").does(call -> call.answer("<esi:include src=\"" + source + "\"/>", ESI));
        assertThat(site.get("/x/y/page?own").ok()).isEqualTo("L");
        assertThat(included.last().target()).isEqualTo(asked);
        assertThat(site.log()).noneMatch(line -> line.startsWith("WARN"));
    }

    @Test
    void aRouteMayLeaveOutTheIncludesThatFail() {
        site.origin("/lenient")
                .answers(
                        "1<esi:include src='/needs'/>2<esi:include src='/500' alt='/a'/>"
                                + "<esi:try><esi:attempt>3<esi:include src='/302'/></esi:attempt><esi:except>4</esi:except></esi:try>",
                        ESI,
                        HOUR);
        Reply reply = site.get("/lenient");
        assertThat(reply.ok()).isEqualTo("1()2A4");
        assertThat(reply.header("Cache-Control")).isEqualTo("private, no-cache");
        site.assertLogged("WARN", "the include of /500", "status 500");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Cloudflare-CDN-Cache-Control",
                "CDN-Cache-Control",
                "Akamai-Cache-Control",
                "Edge-Control",
                "X-Accel-Expires"
            })
    void aTemplatesLifetimeForACdnIsNotThePages(String name) {
        site.origin("/own").answers("o", "Cache-Control: private");
        Reply reply = page("<esi:include src=\"/own\"/>", HOUR, name + ": max-age=600");
        assertThat(reply.header("Cache-Control")).startsWith("private");
        assertThat(reply.headers(name)).isEmpty();

        site.origin("/whole").answers("w", HOUR, name + ": max-age=600");
        assertThat(site.get("/whole").header(name)).isEqualTo("max-age=600");
    }

    @Test
    void anIncludeOfAnotherHostIsLogged() {
        assertThat(page("<esi:try><esi:attempt><esi:include src='https://ads.example/a'/></esi:attempt></esi:try>")
                        .ok())
                .isEqualTo("A");
        site.assertLogged("WARN", "names the host ads.example");
        site.file(
                "portholes/cycle.html",
                "<pgi-include pgi-src='//cdn.example/x/../../a'/><pgi-include pgi-src='tel:1'>none</pgi-include>");
        assertThat(site.get("/cycle").ok()).isEqualTo("Anone");
        site.assertLogged("WARN", "names the host cdn.example");
    }

    @Test
    void tagsCountOnlyWhereTheyAreAskedFor() {
        String template = "<esi:include src=\"b\"/>";
        var plain = site.origin("/plain").answers(template);
        site.origin("/always/page").answers(template);
        site.origin("/always/image").answers(template, "Content-Type: image/png");
        site.origin("/ssi")
                .answers(
                        "<!--#include virtual=\"/a\" --><esi:include src=\"/a\"/>",
                        "Surrogate-Control: content=\"SSI/1.0\"");
        assertThat(Stream.of("/plain", "/always/page", "/always/image", "/ssi")
                        .map(path -> site.get(path).ok()))
                .containsExactly(template, "B", template, "AA");
        assertThat(plain.last().header("Surrogate-Capability")).contains("gangway=\"ESI/1.0\"");
    }

    @Test
    void aTagThatIsNotSupportedIsNamed() {
        assertThat(page("<esi:vars>$(HTTP_HOST)</esi:vars>").ok()).isEqualTo("<esi:vars>$(HTTP_HOST)</esi:vars>");
        site.assertLogged("esi:vars", "not supported");
    }

    @Test
    void includesAreAskedForAtOnceByGetAsTheVisitor() {
        var met = site.origin("/met").holds();
        site.origin("/posted")
                .answers(
                        "<esi:include src=\"/met?a&copy=1\"/> <esi:include src=\"/met?b&amp;c\"/>",
                        ESI,
                        "Content-Type: text/plain; charset=koi8-r",
                        "X-Own: 1");
        Reply reply = site.visitor().post("/posted", "a=1", "Cookie: k=v", "If-None-Match: x");
        met.calls()
                .forEach(call -> call.answer(
                        call.method() + call.target() + call.header("Cookie") + call.header("If-None-Match"),
                        "Set-Cookie: c" + call.number() + "=1"));

        assertThat(reply.ok()).isEqualTo("GET/met?a&copy=1k=v GET/met?b&ck=v");
        assertThat(reply.headers("Set-Cookie")).containsExactlyInAnyOrder("c1=1", "c2=1");
        assertThat(reply.header("Content-Type") + reply.header("X-Own")).isEqualTo("text/plain; charset=koi8-r1");
    }

    @Test
    void aPageIsCachedNoLongerThanItsStrictestPart() {
        site.origin("/minute").answers("m", "Cache-Control: max-age=600", "Age: 500", "Vary: Accept");
        site.origin("/own").answers("o", "Cache-Control: private, max-age=600");
        site.origin("/secret").answers("s", "Cache-Control: no-store, no-transform");
        Function<String, Reply> with = part -> page("<esi:include src=\"" + part + "\"/>", HOUR, "Vary: X-Shell");

        assertThat(with.apply("/minute").header("Vary")).isEqualTo("Accept, X-Shell");
        site.pass(ofSeconds(40));
        assertThat(with.apply("/minute").header("Cache-Control")).isEqualTo("max-age=60");
        assertThat(with.apply("/own").header("Cache-Control")).isEqualTo("private, max-age=600");
        assertThat(with.apply("/secret").header("Cache-Control")).isEqualTo("private, no-store, no-transform");
        assertThat(with.apply("/json").header("Cache-Control")).isEqualTo("private, no-cache");
    }

    @Test
    void validatorsAndRangesAreThePagesAndNeverTheTemplates() {
        site.origin("/count").answers("#");
        var shell = site.origin("/shell").does(call -> {
            if (call.header("Range").isEmpty()) {
                call.answer("<esi:include src=\"/count\"/>", ESI, HOUR, "ETag: \"shell\"");
            } else {
                call.answer(206, "<", ESI, "Content-Range: bytes 0-0/9");
            }
        });
        assertThat(site.get("/shell", "Range: bytes=0-0").ok()).isEqualTo("1");
        assertThat(site.get("/shell", "If-None-Match: \"shell\"").ok()).isEqualTo("2");
        site.origin("/count").answers("same");
        String tag = site.get("/shell").header("ETag");
        assertThat(site.get("/shell", "If-None-Match: " + tag).status()).isEqualTo(304);
        assertThat(shell.count()).isEqualTo(2);
    }

    @Test
    void a304OfWhatIsNoTemplateIsPassedOn() {
        var logo = site.origin("/always/logo").answers("png", "Content-Type: image/png");
        site.get("/always/logo").ok();
        logo.answers(304, "");
        assertThat(site.get("/always/logo", "If-None-Match: \"1\"").status()).isEqualTo(304);
        assertThat(logo.call(2).header("If-None-Match")).isEqualTo("\"1\"");
    }

    @Test
    void aLoopEndsAtTheLimits() {
        site.origin("/self").answers("<esi:include src=\"/self\"/>", ESI, HOUR);
        site.origin("/fork")
                .answers(
                        "<esi:include src=\"?#a\" onerror=\"continue\"/><esi:include src=\"/forked\" onerror=\"continue\"/>",
                        ESI);
        site.origin("/forked").answers(".<esi:include src=\"/forked\" onerror=\"continue\"/>".repeat(3), ESI, HOUR);
        site.origin("/cycling").answers("<esi:include src=\"/cycle\"/>", ESI);

        assertThat(site.get("/self").status()).isEqualTo(502);
        site.assertLogged("/self", "16 deep");
        assertThat(site.get("/fork").ok()).matches("\\.{1000,6100}");
        site.assertLogged("/fork", "2000 includes");
        assertThat(site.get("/cycling").ok()).isEqualTo("end");
    }

    @Test
    void aPageAsksFor32IncludesAtATime() {
        var one = site.origin("/one").holds();
        Reply reply = page(IntStream.range(0, 1200)
                .mapToObj(i -> "<esi:include src=\"/one?" + i + "\"/>")
                .collect(joining()));
        assertThat(one.count()).isEqualTo(32);
        one.answers(".").calls().forEach(call -> call.answer("."));
        assertThat(reply.ok()).isEqualTo(".".repeat(1200));
    }

    @ParameterizedTest
    @ValueSource(strings = {"identity", "none", "UTF-8"})
    void aCodingThatMeansNoneHidesNoTags(String coding) {
        assertThat(page("<esi:include src=\"/a\"/>", "Content-Encoding: " + coding)
                        .ok())
                .isEqualTo("A");
    }

    @Test
    void aRedirectNeedsNoIncludes() {
        site.origin("/moved").answers(302, "<esi:include src=\"/500\"/>", ESI, "Location: /a", "Set-Cookie: a=b");
        Reply reply = site.get("/moved");
        assertThat(reply.status() + reply.header("Set-Cookie") + reply.text()).isEqualTo("302a=b");
    }

    @Test
    void aPageThatSetsTheSessionsCookieIsAssembledButNotKept() {
        site.origin("/clash").answers("#<esi:include src=\"/a\"/>", ESI + ", max-age=3600", "Set-Cookie: gangway=x");
        Reply reply = site.get("/clash");
        assertThat(reply.ok() + site.get("/clash").ok()).isEqualTo("1A2A");
        assertThat(reply.headers("Set-Cookie")).isEmpty();
        assertThat(reply.header("Cache-Control")).startsWith("private");
    }
}
