package example;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.gangway.testkit.Page;
import dev.gangway.testkit.TestSite;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class GreetingTest {
    private static final String ACTION = "/?_pgi_front=@name@";

    private static final TestSite SITE = TestSite.of(new Greeting())
            .env("GREETING", "Ahoy")
            .page("<pgi-head/><pgi-include pgi-name='r-main'/>")
            .start();

    @BeforeEach
    void beginAsAStranger() {
        SITE.newVisitor();
    }

    @AfterAll
    static void stop() {
        SITE.close();
    }

    @Test
    void greetsAStrangerAndASignedInUser() {
        assertShows(SITE.get("/"), "Ahoy, visitor.");
        assertShows(SITE.as("ann").get("/"), "Ahoy, ann.");
    }

    @Test
    void keepsANicknameAndRedirects() {
        Page answer = SITE.as("ann").post(ACTION, "nickname=Ann+%26+Bo");

        assertEquals(303, answer.status());
        assertShows(SITE.get("/" + answer.header("Location").orElseThrow()), "Ahoy, Ann &amp; Bo.");
    }

    @Test
    void refusesALongNicknameAndShowsItAgain() {
        Page answer = SITE.post(ACTION, "nickname=Admiral+of+the+Ocean+Sea");

        assertEquals(422, answer.status());
        assertShows(answer, "A nickname has 1 to 20 characters.");
        assertShows(answer, "value=\"Admiral of the Ocean Sea\"");
    }

    @Test
    void bringsItsStyleSheet() {
        String url = Pattern.compile("href=\"(.*?)\"")
                .matcher(SITE.get("/").text())
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);

        assertShows(SITE.get(url), ".greeting");
    }

    private static void assertShows(Page page, String text) {
        assertTrue(page.text().contains(text), () -> page + " " + SITE.failures());
    }
}
