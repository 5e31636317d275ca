package dev.gangway.deploy;

import static dev.gangway.deploy.SwapSite.BUNDLES;
import static dev.gangway.deploy.SwapSite.checkGopher;
import static dev.gangway.deploy.SwapSite.checkPage;
import static dev.gangway.deploy.SwapSite.checkProgram;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Jar;
import dev.gangway.testing.Load;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Swaps and edits, while visitors come through nginx and over Gopher. */
class HotSwapTest {
    @RegisterExtension
    static final Gangway GANGWAY = SwapSite.create();

    private static Nginx nginx;

    private final Operator operator = new Operator(GANGWAY);

    @BeforeAll
    static void startNginx() {
        nginx = Nginx.inFrontOf(GANGWAY);
    }

    @AfterAll
    static void stopNginx() {
        nginx.close();
    }

    @ParameterizedTest
    @EnumSource
    void noRequestFailsSessionsLiveOnAndOldWorkersEnd(Swap swap) {
        Client visitor = SwapSite.loggedIn(nginx.client());
        long oldWorker = checkPage(visitor, "/");

        try (Load load = load(visitor)) {
            for (String bundle : BUNDLES) {
                swap.of(bundle, operator);
                load.awaitMore();
            }
        }

        Patience.eventually(() -> assertThat(ProcessHandle.of(oldWorker)).isEmpty());
        assertThat(nginx.log()).doesNotContain("upstream");
    }

    /** The page's includes begin only after the swap, on an engine that has been stopped and whose jar is closed. */
    @ParameterizedTest
    @EnumSource(names = {"UPDATE_IN_GOGO", "A_JAR_THAT_COMES_AND_GOES"})
    void whatBeganBeforeASwapIsFinished(Swap swap) throws Exception {
        Client visitor = SwapSite.loggedIn(nginx.client());
        List<Path> marks = Stream.of("begun-page", "begun-cgi", "begun-gopher")
                .map(GANGWAY.site()::resolve)
                .toList();
        Executor threads = task -> new Thread(task).start();
        var page = CompletableFuture.supplyAsync(() -> checkPage(visitor, "/gated"), threads);
        var program = CompletableFuture.supplyAsync(
                () -> visitor.get("/cgi-bin/gated").ok(), threads);
        var item = CompletableFuture.supplyAsync(() -> SwapSite.gopher(GANGWAY, "/cgi-bin/gated"), threads);
        Patience.eventually(() -> assertThat(marks).allMatch(Files::exists));

        BUNDLES.forEach(bundle -> swap.of(bundle, operator));
        assertThat(List.of(page, program, item)).noneMatch(Future::isDone);
        GANGWAY.with("gate", "");
        try {
            assertThat(program.get()).isEqualTo("first last");
            assertThat(item.get()).isEqualToIgnoringNewLines("firstlast");
            long lateWorker = page.get();
            Patience.eventually(() -> assertThat(ProcessHandle.of(lateWorker)).isEmpty());
        } finally {
            for (Path mark : marks) {
                Files.delete(mark);
            }
            Files.delete(GANGWAY.site().resolve("gate"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {SwapSite.PGI, SwapSite.CGI, SwapSite.GOPHER})
    void aBadReplacementLeavesTheOldServing(String bundle) throws IOException {
        String file = "deploy/" + bundle + ".jar";
        byte[] whole = Jar.shipped(bundle).bytes();
        Map<String, byte[]> bad = new LinkedHashMap<>();
        bad.put("is not a whole jar", Arrays.copyOf(whole, whole.length / 2));
        bad.put("is named " + bundle + " but", new Jar().asBundle(bundle).bytes());
        bad.put(
                "failed",
                Jar.shipped(bundle)
                        .edit(
                                "(?!.*Checker).*xml",
                                xml -> xml.replace("implementation class=\"", "implementation class=\"absent."))
                        .bytes());
        bad.put(
                "cannot be resolved",
                Jar.shipped(bundle)
                        .edit(
                                ".*MF",
                                manifest -> manifest.replace("Import-Package: ", "Import-Package: org.absent,\r\n "))
                        .bytes());
        bad.put(
                "lacks a service",
                Jar.shipped(bundle)
                        .edit(
                                ".*xml",
                                xml -> xml.replace(
                                        "</scr:component>", "<reference name='x' interface='x.Y'/></scr:component>"))
                        .bytes());

        try (Load load = load(SwapSite.loggedIn(nginx.client()))) {
            bad.forEach((reason, jar) -> {
                GANGWAY.site().write(file, jar);
                GANGWAY.awaitLog(file + " is refused", reason);
                assertThat(Swap.states(bundle, operator)).containsExactly("Active");
                load.awaitMore();
            });
        } finally {
            Files.delete(GANGWAY.site().resolve(file));
        }
    }

    @Test
    void replacementsThatAreThereAtTheStartServeFromTheReadyLine() {
        try (Gangway other = SwapSite.create()) {
            BUNDLES.forEach(bundle -> other.site()
                    .write("deploy/" + bundle + ".jar", Jar.shipped(bundle).bytes()));
            assertThat(Run.gangway("check", other.site().path()).succeeds().out())
                    .contains("no errors");
            other.start();

            assertThat(BUNDLES).allSatisfy(bundle -> assertThat(Swap.states(bundle, new Operator(other)))
                    .containsExactly("Resolved", "Active"));
            checkPage(SwapSite.loggedIn(other.client()), "/");
            checkProgram(other.client());
            checkGopher(other);
        }
    }

    @Test
    void editsApplyWholeOrNotAtAllAndNoRequestFails() {
        Client visitor = SwapSite.loggedIn(nginx.client());
        String route = "[[route]]\npath = '/extra'\ncgi = 'cgi-bin'\n";
        long oldWorker = checkPage(visitor, "/");

        try (Load load = load(visitor)) {
            GANGWAY.edit("porthole.wide.env.EDITION = '2'\n" + SwapSite.SETTINGS + route);
            assertThat(visitor.get("/extra/hello").ok()).isEqualTo("hello");
            Patience.eventually(() -> assertThat(ProcessHandle.of(oldWorker)).isEmpty());

            Map.of(
                            "[limits\n",
                            "bad TOML",
                            "[limits]\ndepht = 3\n",
                            "depht",
                            "[porthole.parts]\nsales = ['g-x; when=(']\n",
                            "bad sales line")
                    .forEach((mistake, reason) -> {
                        GANGWAY.with("gangway.toml", SwapSite.SETTINGS + mistake);
                        GANGWAY.awaitLog("ERROR", "gangway.toml:", reason);
                        load.awaitMore();
                        assertThat(visitor.get("/extra/hello").ok()).isEqualTo("hello");
                    });

            GANGWAY.edit(SwapSite.SETTINGS);
            load.awaitMore();
            checkPage(visitor, "/extra/hello");
        }
    }

    private static Load load(Client visitor) {
        return new Load(
                () -> checkPage(visitor, "/"),
                () -> checkPage(visitor, "/"),
                () -> checkProgram(visitor),
                () -> checkGopher(GANGWAY));
    }
}
