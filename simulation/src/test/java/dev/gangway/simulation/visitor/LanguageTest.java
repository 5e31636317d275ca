package dev.gangway.simulation.visitor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.PortholeCall;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import dev.gangway.simulation.Visitor;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The one {@code x-lang-} preferon of each request. */
class LanguageTest {
    private static final String SITE =
            """
            backend.app.http = "127.0.0.1:1"
            route = [
              { path = "/", page = "text", cache-control = "merge" },
              { path = "/same", page = "same" },
              { path = "/choose", page = "choose" },
              { path = "/app", backend = "app" },
            ]
            porthole.text = { scripted = true, sales = "g-view; vary=pr(x-lang-*); last-checked=1h" }
            porthole.same = { scripted = true, sales = "g-view; vary=none; last-checked=1h" }
            porthole.choose.scripted = true
            """;

    @RegisterExtension
    final Simulation site = new Simulation().start("language.offered = ['en', 'de', 'pt-BR', 'pt-PT']\n" + SITE);

    private final Source<PortholeCall> text =
            site.porthole("text").does(run -> run.answer(run.variable("PGI_PREFERONS"), "Cache-Control: max-age=60"));

    private Visitor whoChose(String code) {
        site.porthole("choose").answers("", "Preferon-Add: x-lang-" + code);
        Visitor visitor = site.visitor();
        visitor.get("/choose");
        return visitor;
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "''|en",
                "DE|de",
                "de-AT|de",
                "de_DE|de",
                "fr|en",
                "*|en",
                "fr, de;q=0.5, en;q=0.4|de",
                "en;q=0.1, de ; Q=0.2|de",
                "de-CH, en;q=0.9|de",
                "pt|pt-br",
                "pt-PT|pt-pt",
                "pt-AO|pt-br",
                "pt, pt-BR;q=0|pt-pt",
                "en;q=0|de",
                "en;q=0, *|de",
                "de;q=high, pt|pt-br",
                "den|en",
                ";,;q=,-|en"
            })
    void theBestMatchIsChosen(String header, String code) {
        assertThat(site.get("/", "Accept-Language: " + header).ok()).isEqualTo("x-lang-" + code);
    }

    @Test
    void anyHeaderGivesExactlyOneOfferedLanguage() {
        Random random = new Random(1);
        List<String> pieces = List.of(
                "en", "de", "pt", "-", "BR", ",", ";", "q=", "0", "1", ".", "5", "*", " ", "_", "\"", "x-lang-");
        for (int i = 0; i < 300; i++) {
            String header = random.ints(random.nextInt(60), 0, pieces.size())
                    .mapToObj(pieces::get)
                    .collect(Collectors.joining());
            assertThat(site.get("/", "Accept-Language: " + header).ok())
                    .as(header)
                    .matches("x-lang-(en|de|pt-br|pt-pt)");
        }
        assertThat(text.count()).isLessThanOrEqualTo(4);
    }

    @Test
    void aDownloadVariesByItsLanguageAsAPageDoes() {
        text.answers("a,b", "Content-Type: text/csv", "Cache-Control: max-age=60");
        Reply reply = site.get("/", "Accept-Language: de");
        assertThat(reply.header("Cache-Control") + "; " + reply.header("Vary"))
                .isEqualTo("max-age=60; Accept-Language");
        assertThat(whoChose("de").get("/").header("Cache-Control")).isEqualTo("private, max-age=60");
    }

    @Test
    void spellingsOfOneLanguageShareACopyThatIsNotPrivate() {
        for (String german : List.of("de", "de-DE,de;q=0.9", "de-AT", "de-CH,de;q=0.8,en;q=0.5")) {
            Reply reply = site.get("/", "Accept-Language: " + german);
            assertThat(reply.headers("Vary")).containsExactly("Accept-Language");
            assertThat(reply.header("Cache-Control")).isEqualTo("max-age=60");
        }
        assertThat(text.count()).isOne();
    }

    @Test
    void aPageThatIsTheSameInEveryLanguageDoesNotVary() {
        site.porthole("same").answers("logo");
        assertThat(whoChose("de").get("/same").headers("Vary")).isEmpty();
    }

    @Test
    void theSessionsLanguageWinsIfItIsOffered() {
        Reply chosen = whoChose("de").get("/", "Accept-Language: en");
        assertThat(chosen.ok()).isEqualTo("x-lang-de");
        // A cache further out would otherwise give the German page to everyone who asks in English.
        assertThat(chosen.header("Cache-Control")).startsWith("private");
        assertThat(whoChose("fr").get("/", "Accept-Language: de").ok()).isEqualTo("x-lang-de");
        assertThat(text.count()).isOne();
    }

    @Test
    void aBackEndIsCachedOnceForEachLanguage() {
        site.origin("/app")
                .does(call ->
                        call.answer(call.header("PGI-Preferons") + " " + call.number(), "Cache-Control: max-age=60"));
        assertThat(Stream.of("de", "en", "de-AT", "fr").map(code -> site.get("/app", "Accept-Language: " + code)
                        .ok()))
                .containsExactly("x-lang-de 1", "x-lang-en 2", "x-lang-de 1", "x-lang-en 2");
        assertThat(site.get("/app").header("Vary")).isEqualTo("Accept-Language");
        assertThat(site.get("/app").header("Cache-Control")).isEqualTo("max-age=60");
        Reply chosen = whoChose("de").get("/app");
        assertThat(chosen.ok()).isEqualTo("x-lang-de 1");
        assertThat(chosen.header("Cache-Control")).isEqualTo("private, max-age=60");
    }

    @Test
    void withoutTheSettingThePreferonIsLikeAnyOther() {
        site.edit(SITE);
        Reply reply = site.get("/", "Accept-Language: de");
        assertThat(reply.ok()).isEmpty();
        assertThat(reply.header("Cache-Control")).startsWith("private");
    }
}
