package example;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.gangway.testkit.TestSite;
import org.junit.jupiter.api.Test;

class GreetingTest {
    @Test
    void greetsByNameInTheWordsOfItsSettings() {
        try (TestSite site = TestSite.of(new Greeting()).env("GREETING", "Ahoy").start()) {
            assertEquals("<p>Ahoy, visitor.</p>", site.get("/").text());
            assertEquals("<p>Ahoy, Ann &amp; Bo.</p>", site.get("/?name=Ann+%26+Bo").text());
        }
    }
}
