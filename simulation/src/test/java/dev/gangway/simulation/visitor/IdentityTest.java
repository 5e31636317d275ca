package dev.gangway.simulation.visitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.simulation.PortholeCall;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import dev.gangway.simulation.Visitor;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Users and groups that the front end names, and whose a session is. */
class IdentityTest {
    private static final String SITE =
            """
            backend.app.http = "127.0.0.1:1"
            route = [
              { path = "/", page = "me" },
              { path = "/live", page = "live" },
              { path = "/app", backend = "app" },
              { path = "/hosted", page = "hosted", cache-control = "merge" },
            ]
            porthole.me = { scripted = true, sales = "g-view; vary=pr(g-user-*); last-checked=1h" }
            porthole.live.scripted = true
            porthole.hosted = { backend = "app", url = "/app/own" }
            """;

    private static final String IDENTITY = "identity = { user = 'SSO_USER', groups = 'SSO_GROUPS' }\n";

    @RegisterExtension
    final Simulation site = new Simulation().start(IDENTITY + SITE);

    private final Source<PortholeCall> me = site.porthole("me").does(run -> run.answer(run.variable("PGI_PREFERONS")));

    IdentityTest() {
        site.porthole("live")
                .does(run -> run.answer(
                        run.variable("PGI_PREFERONS"),
                        run.query("add").stream()
                                .map(word -> "Preferon-Add: " + word)
                                .toArray(String[]::new)));
    }

    private Visitor user(String name) {
        return site.visitor().with("SSO_USER", name);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "ann|''|g-user-ann",
                "ann-lee|hr, admin,,|g-class-admin,g-class-hr,g-user-ann-lee",
                "Ann_Lee|R&D|g-class---52--26--44,g-user---41nn--5f--4cee",
                "bob@example.com|''|g-user-bob--40example--2ecom",
                "a--41-|''|g-user-a--2d-41--2d",
                "''|admin|''"
            })
    void namesBecomePreferons(String name, String groups, String preferons) {
        assertThat(user(name).with("SSO_GROUPS", groups).get("/live").ok()).isEqualTo(preferons);
    }

    @Test
    void eachUserHasAProductWithNoCookieAndNoStore() {
        site.breakStore();
        for (String name : List.of("ann", "bob", "ann", "bob")) {
            Reply reply = user(name).get("/");
            assertThat(reply.ok()).isEqualTo("g-user-" + name);
            assertThat(reply.headers("Set-Cookie")).isEmpty();
            assertThat(reply.header("Cache-Control")).startsWith("private");
        }
        assertThat(me.count()).isEqualTo(2);
        assertThat(site.sessions()).isZero();
    }

    @Test
    void theNextUserOfABrowserStartsWithNoSession() {
        Visitor browser = user("ann");
        browser.get("/live?add=g-skin-dark");
        assertThat(browser.get("/live").ok()).isEqualTo("g-skin-dark,g-user-ann");
        assertThat(browser.with("SSO_USER", "bob").get("/live").ok()).isEqualTo("g-user-bob");
        assertThat(browser.with("SSO_USER", "").get("/live").ok()).isEmpty();
        assertThat(browser.with("SSO_USER", "ann").get("/live").ok()).isEqualTo("g-skin-dark,g-user-ann");
        browser.with("SSO_USER", "bob").get("/live?add=g-skin-light");
        assertThat(browser.get("/live").ok()).isEqualTo("g-skin-light,g-user-bob");
    }

    @Test
    void aStrangersSessionIsNotInheritedByWhoeverSignsIn() {
        Visitor browser = user("");
        browser.get("/live?add=g-skin-dark,g-user-ann");
        assertThat(browser.get("/live").ok()).isEqualTo("g-skin-dark");
        assertThat(browser.with("SSO_USER", "ann").get("/live").ok()).isEqualTo("g-user-ann");
    }

    @Test
    void aPortholeCannotOverruleTheFrontEnd() {
        Visitor ann = user("ann");
        ann.get("/live?add=g-user-bob,g-class-admin");
        assertThat(ann.get("/live").ok()).isEqualTo("g-user-ann");
        assertThat(site.sessions()).isZero();
        site.assertLogged("live", "has no effect");
    }

    @Test
    void aPortholeGrantsClassesWhereTheFrontEndNamesNoGroups() {
        site.edit("identity.user = 'SSO_USER'\n" + SITE);
        Visitor ann = user("ann");
        ann.get("/live?add=g-class-admin");
        assertThat(ann.get("/live").ok()).isEqualTo("g-class-admin,g-user-ann");
        assertThat(ann.with("SSO_USER", "bob").get("/live").ok()).isEqualTo("g-user-bob");
    }

    @Test
    void aSessionFromBeforeTheSettingBelongsToTheUserWhoLoggedIn() {
        site.edit(SITE);
        Visitor browser = site.visitor();
        browser.get("/live?add=g-user-ann,g-class-admin,g-skin-dark");
        site.edit(IDENTITY + SITE);
        assertThat(browser.get("/live").ok()).isEmpty();
        assertThat(browser.with("SSO_USER", "bob").get("/live").ok()).isEqualTo("g-user-bob");
        browser.with("SSO_USER", "ann").get("/live?add=g-font-large");
        assertThat(browser.get("/live").ok()).isEqualTo("g-font-large,g-skin-dark,g-user-ann");
        site.edit(SITE);
        assertThat(browser.get("/live").ok()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"SSO_USER", "REMOTE_USER"})
    void aBackEndIsCachedForEachUserOnlyIfItVariesByPreferons(String variable) {
        site.edit("identity.user = '" + variable + "'\n" + SITE);
        site.origin("/app/own")
                .does(call -> call.answer(
                        call.header("PGI-Preferons") + call.number(),
                        "Cache-Control: max-age=60",
                        "Vary: PGI-Preferons"));
        site.origin("/app/careless").answers("call #", "Cache-Control: max-age=60");
        Function<String, Visitor> as = name -> site.visitor().with(variable, name);

        assertThat(Stream.of("ann", "bob", "ann")
                        .map(name -> as.apply(name).get("/app/own").ok()))
                .containsExactly("g-user-ann1", "g-user-bob2", "g-user-ann1");
        assertThat(Stream.of("ann", "bob")
                        .map(name -> as.apply(name).get("/app/careless").ok()))
                .containsExactly("call 1", "call 2");
        assertThat(Stream.of("/app/own", "/app/careless")
                        .map(path -> as.apply("ann").get(path).header("Cache-Control")))
                .containsOnly("private, max-age=60");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/app/own", "/hosted"})
    void aResponseThatVariesByTheHeaderOfTheUserIsKeptForThatUser(String path) {
        site.edit("identity.user = 'HTTP_X_USER'\n" + SITE);
        site.origin("/app/own")
                .does(call -> call.answer(
                        "[" + call.header("X-User") + "]",
                        "Content-Type: text/html",
                        "Cache-Control: public, max-age=60",
                        "Vary: X-User"));

        assertThat(Stream.of("ann", "bob", "", "ann").map(name -> site.visitor()
                        .with("HTTP_X_USER", name)
                        .get(path)
                        .ok()))
                .containsExactly("[ann]", "[bob]", "[]", "[ann]");
        assertThat(site.origin("/app/own").count()).isEqualTo(3);
    }

    /** A cache further out sees neither the preferons nor the header that the front end adds. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "text/html|max-age=60|Accept|true",
                "text/html|public, max-age=60|PGI-Preferons|true",
                "text/html|s-maxage=60|X-User|true",
                "text/html|public, max-age=60|x-groups|true",
                "text/html|public, max-age=60|Accept|false",
                "text/csv|max-age=60|Accept|true",
                "text/csv|public, max-age=60|PGI-Preferons|true",
                "text/csv|public, max-age=60|Accept|false"
            })
    void whatMayBeMadeForOneUserIsPrivateHoweverItIsSent(String type, String control, String vary, boolean isPrivate) {
        site.edit("identity = { user = 'HTTP_X_USER', groups = 'HTTP_X_GROUPS' }\n" + SITE);
        site.origin("/app/own").answers("text", "Content-Type: " + type, "Cache-Control: " + control, "Vary: " + vary);
        site.origin("/app/esi")
                .answers(
                        "<esi:include src='/app/own'/>",
                        "Surrogate-Control: content=\"ESI/1.0\"",
                        "Cache-Control: public, max-age=60");

        for (String path : List.of("/app/own", "/app/esi", "/hosted")) {
            Reply reply = site.visitor().with("HTTP_X_USER", "ann").get(path);
            assertThat(reply.ok()).isEqualTo("text");
            assertThat(reply.header("Cache-Control").startsWith("private"))
                    .as(path)
                    .isEqualTo(isPrivate);
        }
    }

    @Test
    void aDownloadThatIsOneUsersProductIsPrivateWhateverItSays() {
        me.answers("a,b", "Content-Type: text/csv", "Cache-Control: public, max-age=60");
        assertThat(user("ann").get("/").header("Cache-Control")).isEqualTo("private, max-age=60");
    }

    @Test
    void aUserWhomTheFrontEndNamesPassesByTheCacheOfARouteWithCookieRules() {
        site.edit(IDENTITY
                + SITE.replace("backend = \"app\"", "backend = 'app', lifetime = '1m', cookies.private = ['login']"));
        site.origin("/app").does(call -> call.answer("[" + call.header("PGI-Preferons") + "]"));
        assertThat(Stream.of("ann", "", "bob")
                        .map(name -> user(name).get("/app").ok()))
                .containsExactly("[g-user-ann]", "[]", "[g-user-bob]");
    }

    @Test
    void aVariableThatVisitorsCanChooseGetsAWarning() {
        assertThat(site.check()).isEmpty();
        site.edit("identity = { user = 'REMOTE_USER', groups = 'HTTP_X_GROUPS' }\n" + SITE);
        assertThat(site.check())
                .hasSize(2)
                .anyMatch(line -> line.contains("nobody has checked"))
                .anyMatch(line -> line.contains("HTTP_X_GROUPS is a header"));
        assertThatThrownBy(() -> site.edit("identity.groups = 'SSO_GROUPS'\n" + SITE))
                .hasMessageContaining("needs identity.user");
    }
}
