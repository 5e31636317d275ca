package dev.gangway.simulation.http;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.store.Purge;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Visitor;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Purges of what is kept by HTTP's rules: by unsafe methods, by requests of the application, and by the operator. */
class PurgeTest {
    private static final String HOUR = "Cache-Control: max-age=3600";
    private static final String SETTINGS =
            """
            backend.app.http = "127.0.0.1:1"
            route = [{ path = "/", backend = "app" }]
            """;
    private static final String ALLOWED = SETTINGS + "purge.allow = '127.0.0.1'";

    @RegisterExtension
    final Simulation site = new Simulation().start(ALLOWED);

    private final Visitor application = site.visitor();

    @Test
    void aChangeOutdatesItsUrlAndTheOneThatItPointsTo() {
        site.origin("/list").answers("#", HOUR);
        site.origin("/kept").answers("#", HOUR);
        site.origin("/item").does(call -> {
            if (call.method().equals("GET")) {
                call.answer("" + call.number(), HOUR);
            } else {
                call.answer(
                        call.method().equals("PUT") ? 403 : 303,
                        "",
                        "Location: list",
                        "Content-Location: http://elsewhere/kept");
            }
        });
        Supplier<String> all = () -> site.get("/item").ok()
                + site.get("/list").ok()
                + site.get("/kept").ok();
        assertThat(all.get()).isEqualTo("111");
        site.visitor().send("PUT", "/item", "a");
        assertThat(all.get()).isEqualTo("111");
        site.visitor().post("/item", "a=1");
        assertThat(all.get()).isEqualTo("421");
    }

    @Test
    void aChangeElsewhereDoesNotKeepATaggedResponseFromBeingStored() {
        site.origin("/form").answers("done");
        var busy = site.origin("/busy").holds();
        site.get("/busy");
        site.visitor().post("/form", "a=1").ok();
        busy.last().answer("kept", HOUR, "xkey: never-seen");
        assertThat(site.get("/busy").ok()).isEqualTo("kept");
    }

    @Test
    void aPurgeCatchesAResponseThatIsOnItsWay() {
        var raced = site.origin("/").holds();
        Reply early = site.get("/");
        purge("PURGE", "/", "xkey: raced");
        Reply late = site.get("/");
        raced.answers("#", HOUR, "xkey: raced").call(1).answer("1", HOUR, "xkey: raced");
        assertThat(early.ok() + late.ok() + site.get("/").ok()).isEqualTo("122");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '!',
            textBlock =
                    """
            Surrogate-Key ! PURGE     ! Surrogate-Key: other TAG
            xkey          ! PURGEKEYS ! xkey-purge: TAG
            X-Cache-Tags  ! PURGETAGS ! X-Cache-Tags: other,TAG
            Cache-Tags    ! BAN       ! X-Cache-Tags: (^|,)(a\\.b|TAG)(,|$)
            Cache-Tag     ! PURGE     ! xkey-softpurge: TAG
            """)
    void aTagIsPurgedJustAsItIsSpelled(String header, String method, String line) {
        site.origin("/page").answers("#", HOUR, header + ": first, Node:1");
        assertThat(site.get("/page").headers(header)).isEmpty();
        purge(method, "/", line.replace("TAG", "node:1"));
        assertThat(site.get("/page").ok()).isEqualTo("1");
        purge(method, "/", line.replace("TAG", "Node:1"));
        assertThat(site.texts(2, "/page")).containsExactly("2", "2");
    }

    @Test
    void whatIsPurgedSoftlyMayStandIn() {
        site.origin("/").answers("#", HOUR + ", stale-while-revalidate=30", "xkey: soft");
        site.get("/").ok();
        purge("PURGE", "/", "xkey-softpurge: soft");
        site.pass(ofMillis(29_999));
        assertThat(site.texts(3, "/")).containsExactly("1", "2", "2");

        purge("PURGE", "/", "xkey-softpurge: soft");
        site.pass(ofSeconds(30));
        assertThat(site.get("/").ok()).isEqualTo("3");
    }

    @Test
    void aUrlIsPurgedWithAllItsVariants() {
        site.origin("/a b").answers("#", HOUR, "Vary: X-V", "xkey: by:command");
        Supplier<String> all = () -> site.get("/a%20b?q", "Host: one", "X-V: 1").ok()
                + site.get("/a%20b?q", "Host: one").ok()
                + site.get("/a%20b?q", "Host: two").ok();
        assertThat(all.get()).isEqualTo("123");
        purge("PURGE", "/a%20b?q", "Host: ONE:81");
        assertThat(all.get()).isEqualTo("453");
        site.purge(Purge.Url.of("two", "/a b?q"));
        assertThat(all.get()).isEqualTo("456");
        site.purge(Purge.Url.of("", "/a%20b?q"));
        assertThat(all.get()).isEqualTo("789");
        site.purge(new Purge.Tag("by:command", false));
        assertThat(all.get()).isEqualTo("101112");
    }

    @Test
    void aPurgeThatIsUnclearOrNotAllowedChangesNothing() {
        var origin = site.origin("/").answers("#", HOUR, "xkey: guarded");
        site.get("/").ok();
        assertThat(application
                        .send("PURGE", "/", "", "X-Forwarded-For: 127.0.0.1")
                        .status())
                .isEqualTo(405);
        assertThat(application
                        .send("BAN", "/", "", "X-Cache-Tags: (^|,)(g.*)(,|$)")
                        .status())
                .isEqualTo(400);
        assertThat(application.send("PURGEKEYS", "/", "").status()).isEqualTo(400);
        site.edit(SETTINGS + "purge.allow = '10.0.0.0/8'");
        assertThat(application.send("PURGE", "/", "").status()).isEqualTo(405);
        site.edit(SETTINGS);
        assertThat(application.send("PURGE", "/", "").status()).isEqualTo(405);
        site.edit(ALLOWED);
        assertThat(site.get("/").ok()).as("nor do edits elsewhere").isEqualTo("1");
        assertThat(origin.count()).isOne();
    }

    @Test
    void anEditOfTheBackEndOrOfTheRouteDropsItsResponses() {
        site.origin("/").answers("#", HOUR);
        site.get("/").ok();
        String moved = SETTINGS.replace(":1", ":2");
        site.edit(moved);
        assertThat(site.texts(2, "/")).containsExactly("2", "2");
        site.edit(moved.replace("\"app\" }", "\"app\", esi = true }"));
        assertThat(site.texts(2, "/")).containsExactly("3", "3");
    }

    private void purge(String method, String target, String... headers) {
        application.send(method, target, "", headers).ok();
    }
}
