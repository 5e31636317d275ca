package dev.gangway.simulation.http;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.store.Purge;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Visitor;
import java.util.List;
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
                        "Location: ../x/../list#top",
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

    @ParameterizedTest
    @CsvSource(
            delimiter = '!',
            textBlock =
                    """
            PURGE /blog/1    ! X-Purge-Method: default                              ! /blog/1                ! the URL /blog/1 on localhost
            PURGE /.*        ! X-Purge-Method: regex                                ! / /blog/1 /blog/2 /bl  ! every URL that starts with / on localhost
            PURGE /blog/.*   ! X-Purge-Method: regex                                ! /blog/1 /blog/2        ! every URL that starts with /blog/ on localhost
            PURGE /blog/*    ! Accept: */*                                          ! /blog/1 /blog/2        ! every URL that starts with /blog/ on localhost
            BAN /.*          ! Accept: */*                                          ! / /blog/1 /blog/2 /bl  ! every URL that starts with / on localhost
            PURGE /          ! X-Magento-Tags-Pattern: ((^|,)p_1(,|$))|((^|,)c(,|$)) ! /blog/1               ! the tag p_1+the tag c
            PURGE /          ! X-Magento-Tags-Pattern: .*                           ! / /blog/1 /blog/2 /bl  ! everything
            BAN /            ! Cache-Tags: node:1|config:system.site                ! /blog/1 /bl            ! the tag node:1+the tag config:system.site
            BAN /            ! Purge-Cache-Tags: (^|\\s)node:10(\\s|$)              ! /blog/2                ! the tag node:10
            PURGE /          ! Cache-Tags: node:1|x                                 ! /blog/1                ! the tag node:1|x+the tag node:1+the tag x
            BAN /            ! ApiPlatform-Ban-Regex: (/books/1|/books\\?p\\=2)($|\\,) ! /blog/2             ! the tag /books/1+the tag /books?p=2
            BAN /            ! X-Cache-Tags: (p_10)(,.+)?$                          ! /blog/2                ! the tag p_10
            BAN /            ! X-Url: ^/bl                                          ! /blog/1 /blog/2 /bl    ! every URL that starts with /bl on every host
            BAN /            ! X-Url: ^/(bl|blog/2)$                                ! /blog/2 /bl            ! the URL /bl on every host+the URL /blog/2 on every host
            BAN /            ! X-Host: ^(other\\.org)$                              ! ''                     ! every URL that starts with / on other.org
            PURGE /          ! X-Cache-Tags: (p_10)(,.+)?$                          ! /blog/2                ! the tag p_10
            PURGE /          ! Cache-Tags: (node:1|node:10)                         ! /blog/1 /blog/2        ! the tag node:1+the tag node:10
            PURGE /          ! Cache-Tags: \\bnode:10\\b                            ! /blog/2                ! the tag node:10
            BAN /            ! Cache-Tags: .                                        ! / /blog/1 /blog/2 /bl  ! everything
            BAN /            ! X-Url: ^/blog/.                                      ! /blog/1 /blog/2        ! every URL that starts with /blog/ on every host
            PURGE /          ! Clear-Cache: true                                    ! / /blog/1 /blog/2 /bl  ! everything
            PURGE /          ! X-Datadog-Tags: a=b                                  ! /                      ! the URL / on localhost
            """)
    void eachApplicationsPurgeDropsWhatItsAnswerSays(String line, String header, String dropped, String understood) {
        List<String> paths = List.of("/", "/blog/1", "/blog/2", "/bl");
        site.origin("/").answers("#", HOUR);
        site.origin("/blog/1").answers("#", HOUR, "X-Magento-Tags: p_1,p", "Cache-Tags: node:1 node_list");
        site.origin("/blog/2")
                .answers("#", HOUR, "X-Magento-Tags: p_10", "Purge-Cache-Tags: node:10", "Cache-Tags: /books/1,/books");
        site.origin("/bl").answers("#", HOUR, "Cache-Tags: config:system.site");
        paths.forEach(
                path -> assertThat(site.get(path).headers("X-Magento-Tags")).isEmpty());

        Reply reply = application.send(line.split(" ", 2)[0], line.split(" ", 2)[1], "", header);

        assertThat(reply.ok())
                .isEqualTo("Accepted a purge of " + understood.replace("+", ".\nAccepted a purge of ") + ".\n");
        assertThat(String.join(
                        " ",
                        paths.stream()
                                .filter(path -> site.get(path).ok().equals("2"))
                                .toList()))
                .isEqualTo(dropped);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '!',
            textBlock =
                    """
            PURGE /.*/feed  ! X-Purge-Method: regex             ! neither a whole URL nor the start of one
            PURGE /.*a.*    ! Accept: */*                       ! wildcard before its end
            PURGE /         ! X-Purge-Method: tags              ! no tag is named
            PURGE /         ! X-Magento-Tags-Pattern: p_[0-9]+  ! has [ at character 3
            PURGE /         ! X-Magento-Tags-Pattern: ((^|,)p   ! leaves a group open
            PURGE /         ! X-Pool: blue                      ! x-pool seems to say what to purge
            PURGE /         ! X-Purge-Tags: p                   ! x-purge-tags seems to say what to purge
            PURGE /         ! xkey: ,                           ! header of tags is empty
            BAN /           ! Cache-Tags: node:.*               ! wildcard inside a tag
            BAN /           ! X-Url: /articles/                 ! write it like ^/blog/
            BAN /           ! X-Url: ^/blog\\b                  ! neither a whole URL nor the start of one
            PURGE /         ! X-Url: ^/blog                     ! x-url seems to say what to purge
            BAN /           ! Accept: */*                       ! does not say what to purge
            """)
    void aPurgeThatIsNotUnderstoodIsRefusedWithTheReason(String line, String header, String reason) {
        site.origin("/").answers("#", HOUR, "xkey: p p_1 node:1");
        site.get("/").ok();
        Reply reply = application.send(line.split(" ", 2)[0], line.split(" ", 2)[1], "", header);
        assertThat(reply.statusAndText()).startsWith("400 Nothing was purged: ").contains(reason);
        site.assertLogged("WARN", reason);
        assertThat(site.get("/").ok()).isEqualTo("1");
    }

    @Test
    void onlyAnAddressThatMayPurgeCanRefreshAUrl() {
        site.origin("/").answers("#", HOUR);
        String refresh = "Cache-Control: no-cache";
        assertThat(site.get("/").ok()).isEqualTo("1");
        assertThat(site.visitor()
                        .with("REMOTE_ADDR", "192.0.2.7")
                        .get("/", refresh)
                        .ok())
                .isEqualTo("1");
        assertThat(application.get("/", refresh, "X-Forwarded-For: 192.0.2.7").ok())
                .isEqualTo("1");
        assertThat(application.get("/", refresh).ok()).isEqualTo("2");
        assertThat(site.get("/").ok()).isEqualTo("2");
        site.edit(SETTINGS);
        assertThat(application.get("/", refresh).ok()).isEqualTo("2");
    }

    @Test
    void aPurgeByPrefixCatchesAResponseThatIsOnItsWay() {
        var raced = site.origin("/a/b").holds();
        Reply early = site.get("/a/b");
        site.purge(Purge.Prefix.of("", "/a/"));
        Reply late = site.get("/a/b");
        raced.answers("#", HOUR).call(1).answer("1", HOUR);
        raced.call(2).answer("2", HOUR);
        assertThat(early.ok() + late.ok() + site.get("/a/b").ok()).isEqualTo("122");
    }

    @Test
    void aPurgeByPrefixIsNotLostAmongThousandsOfOthers() {
        site.origin("/purged").answers("#", HOUR);
        site.origin("/kept").answers("#", HOUR);
        site.get("/purged").ok();
        site.purge(Purge.Prefix.of("", "/pur"));
        for (int i = 0; i < 2500; i++) {
            site.purge(Purge.Prefix.of("", "/other/" + i));
            if (i % 500 == 0) {
                assertThat(site.get("/kept").ok()).isEqualTo("1");
            }
        }
        assertThat(site.texts(2, "/purged")).containsExactly("2", "2");
    }

    @Test
    void aPurgeByUrlOrPrefixReachesTheProductsThatVaryByThePathOrFetchTheUrl() {
        site.file(
                "portholes/layout.html",
                "<pgi-include pgi-name=story /><pgi-include pgi-name=menu /><pgi-include pgi-name=card sku=7 />");
        site.edit(
                """
                backend.app.http = "127.0.0.1:1"
                route = [{ path = "/news", page = "layout" }]
                purge.allow = "127.0.0.1"
                [porthole]
                story = { scripted = true, sales = "g-view; vary=pi; last-checked=1h" }
                menu = { scripted = true, sales = "g-view; vary=none; last-checked=1h" }
                card = { backend = "app", url = "/card/{sku}", sales = "g-view; vary=none; last-checked=1h" }
                """);
        site.porthole("story").answers("s#");
        site.porthole("menu").answers("m#");
        site.origin("/card/7").answers("c#");
        Supplier<String> both =
                () -> site.get("/news/a?x").ok() + " " + site.get("/news/b").ok();
        assertThat(both.get()).isEqualTo("s1m1c1 s2m1c1");
        purge("PURGE", "/news/a?x");
        assertThat(both.get()).isEqualTo("s3m1c1 s2m1c1");
        site.purge(Purge.Prefix.of("elsewhere", "/news/"));
        site.purge(Purge.Prefix.of("", "/news/b?page="));
        assertThat(both.get()).isEqualTo("s3m1c1 s4m1c1");
        purge("PURGE", "/card/7");
        site.purge(Purge.Prefix.of("localhost", "/news/"));
        assertThat(both.get()).isEqualTo("s5m1c2 s6m1c2");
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

    private void purge(String method, String target, String... headers) {
        application.send(method, target, "", headers).ok();
    }
}
