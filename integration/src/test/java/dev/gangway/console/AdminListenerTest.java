package dev.gangway.console;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.testing.Checkout;
import dev.gangway.testing.Client;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Jar;
import dev.gangway.testing.Load;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Who may use the admin listener, and what it gives away. */
class AdminListenerTest {
    @RegisterExtension
    static final Gangway GANGWAY = HarbourSite.create();

    private final Operator operator = new Operator(GANGWAY);

    @ParameterizedTest
    @ValueSource(
            strings = {"gangway", "gangway?bare", "gangway/res/console.js", "bundles", "bundles.json", "components"})
    void everyPageNeedsThePassword(String page) {
        assertThat(status(page)).isEqualTo(401);
        assertThat(status(page, Operator.authorization("admin", "admin"))).isEqualTo(401);
        assertThat(status(page, Operator.authorization("admin", ""))).isEqualTo(401);
        assertThat(status(page, Operator.authorization("root", operator.password())))
                .isEqualTo(401);
        assertThat(status(page, "Authorization: Basic %%%")).isEqualTo(401);
        operator.get(page).ok();
    }

    @Test
    void theRandomPasswordIsLongAndOwnerOnly() throws IOException {
        assertThat(operator.password()).hasSize(24);
        assertThat(Files.getPosixFilePermissions(GANGWAY.site().resolve("state/admin-password")))
                .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    }

    @Test
    void aPasswordInTheSettingsTakesOverAtOnce() {
        GANGWAY.edit(HarbourSite.SETTINGS + "admin.password = 'pässword: 1'\n");
        try {
            assertThat(operator.get("gangway").status()).isEqualTo(401);
            assertThat(status("gangway", Operator.authorization("admin", "pässword: 1")))
                    .isEqualTo(200);
        } finally {
            GANGWAY.edit(HarbourSite.SETTINGS);
        }
        operator.get("gangway").ok();
    }

    @Test
    void felixsOwnPasswordNeverWorksWhileTheConsolesPartsComeAndGo() {
        Client guesser = operator.stranger();
        Runnable guess = () -> {
            try {
                assertThat(guesser.get(Operator.CONSOLE + "bundles", Operator.authorization("admin", "admin"))
                                .status())
                        .isNotEqualTo(200);
            } catch (UncheckedIOException closed) {
                assertThat(closed.getCause()).isNotInstanceOf(SocketTimeoutException.class);
            }
        };
        try (Load load = new Load(guess)) {
            for (String bundle : List.of("org.apache.felix.webconsole", "org.apache.felix.http.jetty12")) {
                operator.shell("felix:stop " + bundle + "; start " + bundle);
                load.awaitMore();
            }
            String listener = "dev.gangway.console.admin.AdminListener";
            operator.shell("scr:disable " + listener);
            Patience.eventually(
                    () -> assertThatThrownBy(() -> status("bundles")).isInstanceOf(UncheckedIOException.class));
            operator.shell("scr:enable " + listener);
            Patience.eventually(() -> assertThatNoException()
                    .isThrownBy(() -> operator.get("gangway").ok()));
            load.awaitMore();
        }
    }

    @Test
    void noConnectionIsLeftWaitingWhenJettyRestarts() {
        Runnable probe = () -> Folder.io(() -> {
            try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), GANGWAY.port("admin"))) {
                socket.setSoTimeout((int) Patience.LIMIT.toMillis());
                socket.getOutputStream().write("GET /healthz HTTP/1.0\r\n\r\n".getBytes(US_ASCII));
                return socket.getInputStream().read();
            } catch (SocketException refusedOrReset) {
                return -1;
            }
        });
        String jetty = "org.apache.felix.http.jetty12";
        try (Load load = new Load(Collections.nCopies(16, probe).toArray(Runnable[]::new))) {
            for (int i = 0; i < 10; i++) {
                operator.shell("felix:stop " + jetty + "; start " + jetty);
                load.awaitMore();
            }
        }
        assertThat(operator.stranger().get("/healthz").ok()).isEqualTo("ok\n");
    }

    @Test
    void aGuesserIsStoppedAtTenPasswordsAndProbesAreStillAnswered() {
        try (Gangway site = new Gangway("listen.admin = 0").start()) {
            Client guesser = new Operator(site).stranger();
            AtomicInteger tried = new AtomicInteger();
            AtomicInteger looked = new AtomicInteger();
            Runnable guess = () -> {
                Reply reply = guesser.get(
                        Operator.CONSOLE + "gangway", Operator.authorization("admin", "p" + tried.incrementAndGet()));
                assertThat(reply.status()).isIn(401, 429);
                looked.addAndGet(reply.status() == 401 ? 1 : 0);
            };
            long begun = System.nanoTime();
            try (Load load = new Load(Collections.nCopies(16, guess).toArray(Runnable[]::new))) {
                assertThat(guesser.get("/healthz").ok()).isEqualTo("ok\n");
                assertThat(guesser.get("/metrics").ok()).contains("gangway_requests_total");
                load.awaitMore();
            }
            int minutes = 1 + (int) Duration.ofNanos(System.nanoTime() - begun).toMinutes();
            assertThat(looked.get()).isBetween(10, 10 * minutes).isLessThan(tried.get());
            assertThat(site.log().lines().filter(line -> line.contains("wrong password")))
                    .hasSizeLessThanOrEqualTo(looked.get());
        }
    }

    @Test
    void aProductsKeyIsShownWithoutItsVisitorsSecrets() {
        for (String cookie : List.of("Cookie: id=first-s3cret", "Cookie: id=second-s3cret")) {
            Patience.eventually(() -> {
                GANGWAY.get("/mine?page=7&api_key=query-s3cret", cookie, "Accept-Language: cy")
                        .ok();
                assertThat(operator.shell("cache").lines().filter(row -> row.contains("kv(page)=7")))
                        .hasSize(cookie.contains("first") ? 1 : 2);
            });
        }

        for (String shown :
                List.of(operator.shell("cache"), operator.get("gangway-cache").ok())) {
            assertThat(shown)
                    .contains("http://127.0.0.1:", "/mine kv(page)=7 kv(api_key)=#", "x-env(HTTP_ACCEPT_LANGUAGE)=cy")
                    .doesNotContain("s3cret");
            assertThat(Pattern.compile("HTTP_COOKIE\\)=#\\w{6}")
                            .matcher(shown)
                            .results()
                            .map(found -> found.group())
                            .distinct())
                    .hasSize(2);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Sec-Fetch-Site: cross-site",
                "Sec-Fetch-Site: same-site",
                "Origin: http://127.0.0.1:1",
                "Origin: null",
                "Referer: http://other.invalid/"
            })
    void aCrossSiteRequestIsRefusedEvenWithThePassword(String header) {
        assertThat(operator.post("bundles/dev.gangway.cgi", "action=stop", header)
                        .status())
                .isEqualTo(403);
        assertThat(operator.post("gangway-cache", "all=1", header).status()).isEqualTo(403);
        assertThat(operator.get("gangway", header).status()).isEqualTo(403);
        assertThat(operator.stranger().get("/healthz").ok()).isEqualTo("ok\n");
        assertThat(GANGWAY.log()).doesNotContain("purged");
    }

    @Test
    void aGetNeverActs() {
        operator.get("gangway-cache?all=1").ok();
        operator.get("gangway-portholes?restart=news").ok();

        assertThat(GANGWAY.log()).doesNotContain("an operator purged", "an operator restarted");
    }

    @Test
    void noPageInTheMenuShowsASecretOrAScriptsMarkup() {
        GANGWAY.get("/").ok();
        Patience.eventually(() -> assertThat(operator.get("gangway-portholes").ok())
                .contains("&lt;img src=x onerror=alert(1)&gt;&#36;{appRoot} (secret)"));
        Set<String> pages = Pattern.compile("<a href=\"/system/console/([^\"]+)\"")
                .matcher(operator.get("gangway").ok())
                .results()
                .map(link -> link.group(1))
                .filter(page -> !page.equals("logout"))
                .collect(Collectors.toCollection(TreeSet::new));
        assertThat(pages).containsAll(HarbourSite.PAGES).contains("bundles", "services", "components", "vmstat");
        Stream.of("services", "components").forEach(list -> Pattern.compile("\"id\":\"?(\\d+)")
                .matcher(operator.get(list + ".json").ok())
                .results()
                .forEach(id -> pages.add(list + "/" + id.group(1) + ".json")));

        List<String> texts = new ArrayList<>(
                pages.stream().map(page -> operator.get(page).text()).toList());
        texts.add(operator.post("gangway-inspector", "url=/").ok());
        texts.add(operator.stranger().get("/metrics").ok());
        assertThat(texts).allSatisfy(text -> assertThat(text)
                .doesNotContain(HarbourSite.SECRETS)
                .doesNotContain(operator.password(), "<img src=x", "<i>charts"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "status-System%20Properties",
                "status-systemproperties.txt",
                "config/configuration-status.zip",
                "configMgr",
                "logs"
            })
    void felixsDumpsOfPropertiesAndItsPagesForAbsentServicesAreNotThere(String page) {
        assertThat(operator.get(page).status()).isEqualTo(404);
    }

    @ParameterizedTest
    @CsvSource({
        "bundles/dev.gangway.core, action=stop",
        "bundles/dev.gangway.store:0.2.0, action=update",
        "bundles/0, action=stop",
        "bundles/00, action=stop",
        "bundles/dev.gangway.core.json, action=uninstall",
        "bundles/org.apache.felix.http.jetty12, action=refresh",
        "vmstat, action=",
        "vmstat, shutdown_type=Restart"
    })
    void whatCannotBeSwappedIsLeftRunning(String page, String form) {
        Reply reply = operator.post(page, form);

        assertThat(reply.status()).isEqualTo(409);
        assertThat(reply.text()).contains("cannot be swapped");
    }

    @Test
    void noShippedBundleCanBeUninstalledNorItsComponentsDisabled() {
        List<String> ids = Pattern.compile("\"id\":(\\d+),[^}]*?\"symbolicName\":\"(?!berths)")
                .matcher(operator.get("bundles.json").ok())
                .results()
                .map(bundle -> bundle.group(1))
                .toList();
        List<String> components = Pattern.compile("\"id\":\"?(\\d+)[^}]*?\"name\":\"dev.gangway")
                .matcher(operator.get("components.json").ok())
                .results()
                .map(component -> component.group(1))
                .toList();

        assertThat(ids).hasSizeGreaterThan(15).allSatisfy(id -> assertThat(
                        operator.post("bundles/" + id, "action=uninstall").status())
                .isEqualTo(409));
        assertThat(components).hasSizeGreaterThan(10).allSatisfy(id -> assertThat(
                        operator.post("components/" + id, "action=disable").status())
                .isEqualTo(409));
        assertThat(operator.post("components/dev.gangway.pgi.PgiEngine", "action=disable")
                        .text())
                .endsWith("cannot be disabled; stop dev.gangway.pgi instead\n");
        assertThat(operator.post("vmstat", "action=setStartLevel&bundleStartLevel=5")
                        .status())
                .isEqualTo(409);
        assertThatThrownBy(() -> operator.shell("uninstall dev.gangway.pgi"))
                .hasMessageContaining("cannot be uninstalled");
        GANGWAY.get("/").ok();
    }

    @ParameterizedTest
    @CsvSource({"dev.gangway.core, unused", "dev.gangway.gopher, uploadid"})
    void anUploadCannotReplaceWhatCannotBeSwapped(String jar, String fieldOfTarget) {
        String field = "--edge\r\nContent-Disposition: form-data; name=%s\r\n\r\n%s\r\n";
        String form = field.formatted("action", "install")
                + field.formatted(fieldOfTarget, "1")
                + field.formatted(
                        "bundlefile; filename=a.jar",
                        new String(Jar.shipped(jar).bytes(), ISO_8859_1))
                + "--edge--\r\n";

        Reply reply = operator.stranger()
                .send(
                        "POST",
                        Operator.CONSOLE + "bundles",
                        form.getBytes(ISO_8859_1),
                        "Content-Type: multipart/form-data; boundary=edge",
                        Operator.authorization("admin", operator.password()));

        assertThat(reply.status()).isEqualTo(409);
        assertThat(reply.text()).contains("cannot be swapped");
    }

    @Test
    void metricsCountRequestsAndNeedNoPassword() {
        String notFound = "gangway_requests_total{status=\"4xx\"}";
        double before = operator.metric(notFound);
        GANGWAY.get("/assets/absent");
        GANGWAY.get("/").ok();
        GANGWAY.get("/").ok();

        Patience.eventually(() -> assertThat(operator.metric(notFound)).isEqualTo(before + 1));
        Patience.eventually(() -> assertThat(operator.metric("gangway_request_duration_seconds_bucket{le=\"+Inf\"}"))
                .isGreaterThanOrEqualTo(3)
                .isEqualTo(operator.metric("gangway_request_duration_seconds_count")));
        assertThat(operator.metric("gangway_cache_hits_total")).isGreaterThanOrEqualTo(2);
        assertThat(operator.metric("gangway_porthole_failures_total{porthole=\"weather\"}"))
                .isPositive();
        assertThat(operator.metric("gangway_deployments{state=\"refused\"}")).isEqualTo(1);
    }

    @Test
    void eachRouteHasItsOwnCountsAndReasons() {
        for (String page : List.of("/mine?1", "/mine?2", "/mine?2")) {
            GANGWAY.get(page).ok();
        }

        Patience.eventually(() -> assertThat(operator.metric("gangway_route_cache_hits_total{route=\"/mine\"}"))
                .isPositive());
        assertThat(operator.metric("gangway_route_cache_misses_total{reason=\"absent\",route=\"/mine\"}"))
                .isGreaterThanOrEqualTo(2);
        assertThat(operator.metric("gangway_route_requests_total{route=\"/mine\",status=\"2xx\"}"))
                .isGreaterThanOrEqualTo(3);
    }

    @Test
    void theDashboardAsksOnlyForMetricsAndLabelsThatThereAre() throws IOException {
        GANGWAY.get("/").ok();
        String queries = Run.of(
                        "python3",
                        "-c",
                        """
                import json, sys
                print(*(query["expr"] for panel in json.load(open(sys.argv[1]))["panels"] for query in panel["targets"]), sep="\\n")
                """,
                        Checkout.DISTRIBUTION
                                .resolve("share/grafana/gangway.json")
                                .toString())
                .succeeds()
                .out();

        assertThat(queries.lines()).hasSizeGreaterThan(15);
        Patience.eventually(() -> {
            String scrape = operator.stranger().get("/metrics").ok();
            for (String query : queries.lines().toList()) {
                String labels = found("(?:by \\(|, |\\{|,)(?!instance)([a-z]+)(?=[,)=])", query).stream()
                        .map(label -> "(?=.*[{,]" + label + "=)")
                        .collect(Collectors.joining());
                assertThat(found("(\\w+)\\{", query)).isNotEmpty().allSatisfy(name -> assertThat(scrape)
                        .containsPattern("(?m)^" + labels + name + "[{ ]"));
            }
        });
    }

    private static List<String> found(String pattern, String text) {
        return Pattern.compile(pattern)
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    @Test
    void theManualListsEveryMetric() throws IOException {
        List<String> names = Pattern.compile("# TYPE (gangway_\\w+)")
                .matcher(operator.stranger().get("/metrics").ok())
                .results()
                .map(type -> "`" + type.group(1))
                .toList();

        assertThat(Files.readString(Checkout.TOP.resolve("docs/reference/monitoring.md")))
                .contains(names);
    }

    @Test
    void healthFailsWhileTheRunnerIsStopped() {
        operator.shell("stop dev.gangway.cgi");
        Reply reply = operator.stranger().get("/healthz");
        operator.shell("start dev.gangway.cgi");

        assertThat(reply.status()).isEqualTo(503);
        assertThat(reply.text()).isEqualTo("failing: the bundle dev.gangway.cgi is not running\n");
        assertThat(operator.stranger().get("/healthz").ok()).isEqualTo("ok\n");
    }

    @Test
    void aPortThatIsTakenStopsTheStart() {
        try (Folder site = new Folder().write("gangway.toml", "listen.admin = " + GANGWAY.port("admin"))) {
            Run run = Run.gangway("serve", site.path());

            assertThat(run.status()).isEqualTo(1);
            assertThat(run.err()).contains("cannot open the admin listener", "Address already in use", "name another");
        }
    }

    private int status(String page, String... headers) {
        return operator.stranger().get(Operator.CONSOLE + page, headers).status();
    }
}
