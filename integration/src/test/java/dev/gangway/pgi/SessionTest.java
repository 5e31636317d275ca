package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.cgi;
import static dev.gangway.pgi.Pages.include;
import static dev.gangway.pgi.Pages.meanwhile;
import static dev.gangway.pgi.Pages.python;
import static dev.gangway.pgi.Pages.settings;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Reply;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Sessions, preferons and fronting. */
class SessionTest {
    private static final String OBEYS =
            """
            if request.fronted or 'now' in request.query:
                for name, value in request.form().items():
                    response.header(name, value)
            response.html('{} {} {}', request.env['request-method'], request.env['content-length'], ','.join(request.preferons))""";

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    settings(
                            "",
                            "",
                            """
                    [[route]]
                    path = "/"
                    page = "layout"
                    names = { r-main = "main" }
                    front = ["side", "form"]
                    """))
            .with("portholes/layout.html", include("r-main", "side", "form", "other"))
            .with("portholes/main", python(OBEYS))
            .with("portholes/side", python(OBEYS))
            .with("portholes/other.html", "-")
            .with("portholes/form.cgi", cgi("Content-Type: text/html", "printf \"${PGI_FRONTED:-0}:\"; cat"));

    private final Client visitor = GANGWAY.client();

    private Reply front(String headers) {
        return visitor.post("/?_pgi_front=side", headers);
    }

    private String preferons() {
        return visitor.get("/").ok().replaceAll("GET 0 |\\|.*", "");
    }

    private String id() {
        return visitor.cookies().get("gangway");
    }

    @Test
    void theCookieIsSetOnlyWhenSomethingIsStored() {
        assertThat(visitor.get("/").headers("Set-Cookie")).isEmpty();
        assertThat(front("Preferon-Remove=a").headers("Set-Cookie")).isEmpty();
        assertThat(front("Preferon-Add=a").header("Set-Cookie"))
                .matches("gangway=[\\w-]{32}; Path=/; HttpOnly; SameSite=Lax");
        assertThat(front("Preferon-Add=b").headers("Set-Cookie")).isEmpty();
    }

    @Test
    void anUnknownIdIsNeverAdopted() {
        String planted = "A".repeat(32);
        visitor.cookies().put("gangway", planted);
        front("Preferon-Add=a");
        assertThat(id()).isNotEqualTo(planted);
        assertThat(GANGWAY.get("/", "Cookie: gangway=" + planted).ok()).startsWith("GET 0 |");
    }

    @Test
    void theIdChangesWithTheUserOrTheClassAndTheOldOneDies() {
        front("Preferon-Add=g-skin-dark");
        for (String change :
                List.of("Preferon-Add=g-user-7", "Preferon-Add=g-class-admin", "Preferon-Remove=g-class-*")) {
            String before = id();
            front(change);
            assertThat(id()).isNotEqualTo(before);
            assertThat(GANGWAY.get("/", "Cookie: gangway=" + before).ok()).startsWith("GET 0 |");
        }
        assertThat(preferons()).isEqualTo("g-skin-dark,g-user-7");
    }

    @Test
    void clearEndsTheSessionAndResetStartsAnEmptyOne() {
        front("Preferon-Set=a,b");
        String first = id();
        front("Preferon-Add=c&Session=Reset");
        assertThat(preferons()).isEqualTo("c");
        assertThat(id()).isNotEqualTo(first);
        String second = id();
        front("Session=clear");
        assertThat(id()).isNull();
        assertThat(GANGWAY.get("/", "Cookie: gangway=" + second).ok()).startsWith("GET 0 |");
    }

    @Test
    void aFrontedChangeCountsForThisPageAndAnyOtherFromTheNext() {
        assertThat(front("Preferon-Add=a").ok()).isEqualTo("GET 0 a|GET 0 a|0:|-");
        assertThat(visitor.post("/?now", "Preferon-Add=b").ok()).isEqualTo("POST 14 a|GET 0 a|0:|-");
        assertThat(preferons()).isEqualTo("a,b");
    }

    @Test
    void aFrontedCgiPortholeFillsItsIncludeAndAloneGetsTheBody() {
        assertThat(visitor.post("/?_pgi_fronted=Form", "x=1").ok()).isEqualTo("GET 0 |GET 0 |1:x=1|-");
    }

    @Test
    void aFrontedRedirectOrFailureIsThePages() {
        Reply redirect = front("Location=/next&Preferon-Add=a");
        assertThat(List.of(redirect.status(), redirect.header("Location"))).containsExactly(302, "/next");
        assertThat(front("Status=500&Preferon-Add=b").status()).isEqualTo(502);
        assertThat(preferons()).isEqualTo("a");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            main   | Sec-Fetch-Site: same-origin  | 200
            side   | Origin: http://127.0.0.1:99  | 200
            other  | Sec-Fetch-Site: same-origin  | 403
            layout | Sec-Fetch-Site: same-origin  | 403
            a.b    | Sec-Fetch-Site: same-origin  | 403
            side   | Sec-Fetch-Site: cross-site   | 403
            side   | Origin: http://other.example | 403
            side   | Origin: null                 | 403
            side   | Referer: http://127.0.0.1/a  | 200
            side   | Referer: http://other.example/127.0.0.1 | 403
            """)
    void onlySomePortholesAndRequestsMayFront(String key, String header, int status) {
        assertThat(visitor.post("/?_pgi_front=" + key, "", header).status()).isEqualTo(status);
    }

    @Test
    void aBadPreferonIsLoggedWithItsColumn() {
        front("Preferon-Add=fine,not!");
        assertThat(preferons()).isEmpty();
        GANGWAY.awaitLog("porthole side at ", "bad preferon at column 9");
    }

    @Test
    void requestsThatChangeOneSessionAtOnceLoseNothing() {
        front("Preferon-Add=w");
        IntStream.range(0, 12)
                .mapToObj(i -> meanwhile(() -> front("Preferon-Add=w" + i).ok()))
                .toList()
                .forEach(CompletableFuture::join);
        assertThat(preferons().split(",", -1)).hasSize(13);
    }
}
