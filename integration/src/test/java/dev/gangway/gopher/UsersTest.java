package dev.gangway.gopher;

import static dev.gangway.gopher.Wire.items;
import static dev.gangway.testing.Folder.io;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Patience;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Users' folders, whose owners are not trusted as the operator is. */
class UsersTest {
    private static final String SETTINGS =
            Holes.SETTINGS + "like = \"gophernicus\"\nusers = \"home/*/public_gopher\"\n";
    private static final String ANN = "home/ann/public_gopher/";

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(SETTINGS)
            .with("hole/gophermap", "~\n")
            .with("hole/.private", "the secret\n")
            .with(ANN + "a.txt", "Ann's")
            .with("home/ann/diary.txt", "the secret\n")
            .with("home/bob/public_gopher/b.txt", "Bob's")
            .with("home/bob/public_gopher/.draft", "the secret\n")
            .with("home/bob/diary.txt", "the secret\n")
            .with("home/cat/diary.txt", "the secret\n")
            .with("home/dan/public_gopher/d.txt", "the secret\n");

    private static String get(String line) {
        return Wire.ask(GANGWAY.port("gopher"), line + "\r\n");
    }

    @Test
    void listsAndServesWhatUsersPublish() throws IOException {
        Holes.link(GANGWAY, "home/cat/public_gopher", "../bob");
        Holes.chmod(GANGWAY, "700", "home/dan");
        Files.setLastModifiedTime(GANGWAY.site().resolve(ANN), FileTime.fromMillis(0));
        assertThat(items(get("/")))
                .filteredOn(item -> !item.contains("~eve"))
                .containsExactly("1~bob /~bob/", "1~ann /~ann/");
        assertThat(items(get("/~bob"))).containsExactly("0b.txt /~bob/b.txt");
        assertThat(List.of(get("/~ann/a.txt"), get("~ann/a.txt"), get("/%7Eann/a.txt")))
                .containsOnly("Ann's");
        assertThat(List.of("/~cat/diary.txt", "/~dan/d.txt", "/~nobody", "/~", "/~..", "/~ann/../diary.txt"))
                .allSatisfy(selector -> assertThat(get(selector)).startsWith("3"));
    }

    @Test
    void aUsersLinksAndIncludesStayInWhatThatUserPublishes() {
        List<String> targets = List.of(
                "../../diary.txt",
                "../../../bob/diary.txt",
                "../../../bob/public_gopher/.draft",
                GANGWAY.site().resolve("hole/.private").toString());
        GANGWAY.with(
                ANN + "inc/gophermap",
                targets.stream().map(target -> "=" + target + "\n").collect(joining())
                        + "=/.private\n=/~bob/.draft\n=../a.txt\n");
        Holes.link(GANGWAY, ANN + "inc/own", "../a.txt");
        Holes.link(GANGWAY, "hole/ann", "../" + ANN);
        for (int i = 0; i < targets.size(); i++) {
            Holes.link(GANGWAY, ANN + "inc/link" + i, targets.get(i));
            assertThat(List.of(get("/~ann/inc/link" + i), get("/ann/inc/link" + i)))
                    .allMatch(reply -> reply.startsWith("3Selector not found"));
        }
        assertThat(List.of(get("/~ann/inc/own"), get("/ann/inc/own"))).containsOnly("Ann's");
        assertThat(List.of(items(get("/~ann/inc")), items(get("/ann/inc")))).containsOnly(List.of("iAnn's"));
    }

    @Test
    void aUsersMapGainsNothingByBeingIncludedInTheOperators() {
        GANGWAY.with("hole/news/gophermap", "=/~ann/news\n").with(ANN + "news", "News\n=/.private\n=echo ran\n");
        assertThat(items(get("/news"))).containsExactly("iNews");
    }

    @Test
    void aFolderThatIsSwappedForALinkAfterItsLookupLeadsNowhere() throws IOException {
        GANGWAY.with(ANN + "swap/diary.txt", "x".repeat(100_000));
        assertThat(get("/~ann/swap/diary.txt")).hasSize(100_000);
        Files.move(GANGWAY.site().resolve(ANN + "swap"), GANGWAY.site().resolve("home/ann/swapped"));
        Holes.link(GANGWAY, ANN + "swap", "../../bob");
        assertThat(get("/~ann/swap/diary.txt")).startsWith("3");
    }

    @Test
    void aHomeThatIsALinkIsStillAUsers() {
        GANGWAY.with("disk/fay/phlog/cgi-bin/p", "#!/bin/sh\necho ran\n")
                .with("disk/fay/phlog/a.txt", "Fay's")
                .with("outside/x.txt", "the secret\n");
        Holes.link(GANGWAY, "home/fay", "../disk/fay");
        Holes.link(GANGWAY, "hole/fay", "../home/fay/phlog");
        Holes.link(GANGWAY, "disk/fay/phlog/out", "../../../outside");
        assertThat(get("/fay/a.txt")).isEqualTo("Fay's");
        assertThat(List.of(get("/fay/cgi-bin/p"), get("/fay/out/x.txt"))).allMatch(reply -> reply.startsWith("3"));
    }

    @Test
    void aUsersLinkIsNoticedWhereverItIsOnTheWay() {
        GANGWAY.with("elsewhere/x.txt", "the secret\n").with("home/gus/x.txt", "the secret\n");
        Holes.link(GANGWAY, "home/gus/phlog", "../../elsewhere");
        Holes.link(GANGWAY, "home/gus/all", ".");
        Holes.link(GANGWAY, "alias", "home");
        Holes.link(GANGWAY, "hole/gus1", "../home/gus/phlog");
        Holes.link(GANGWAY, "hole/gus2", "../alias/gus/phlog");
        Holes.link(GANGWAY, "hole/gus3", "gus1");
        Holes.link(GANGWAY, "hole/gus4", "../home/gus/all");
        Holes.link(GANGWAY, "hole/mine", "../elsewhere");
        assertThat(Stream.of(1, 2, 3, 4).map(n -> get("/gus" + n + "/x.txt"))).allMatch(reply -> reply.startsWith("3"));
        assertThat(get("/mine/x.txt")).startsWith("the secret");
    }

    @Test
    void oneProgramOfAHomeIsNotGivenTheHome() {
        try (Gangway sandboxed = new Gangway(SETTINGS + "sandbox = true\n")
                .with("home/bob/status", "#!/bin/sh\necho ran\n")
                .with("hole/cgi-bin/.keep", "")) {
            Holes.link(sandboxed, "hole/cgi-bin/bob", "../../home/bob/status");
            assertThat(Wire.ask(sandboxed.start().port("gopher"), "/cgi-bin/bob\r\n"))
                    .startsWith("3Permission denied");
            sandboxed.awaitLog("link to its folder instead");
        }
    }

    @Test
    void theirProgramsDoNotRunWithoutASandbox() {
        GANGWAY.with(ANN + "cgi-bin/hello", "#!/bin/sh\necho ran\n").with(ANN + "sh/gophermap", "=echo ran\nend\n");
        assertThat(get("/~ann/cgi-bin/hello")).startsWith("3Permission denied");
        assertThat(items(get("/~ann/sh"))).containsExactly("iend");
        GANGWAY.awaitLog("cgi-bin/hello", "set gopher.sandbox");
    }

    @Test
    void inASandboxTheirProgramsReachOnlyWhatTheyPublish() {
        String site = GANGWAY.site().path().toString();
        String reach = Stream.of(
                        ANN + "a.txt",
                        "home/ann/diary.txt",
                        "home/bob/public_gopher/.draft",
                        "hole/.private",
                        "gangway.toml")
                .map(name -> "head -c 6 " + site + "/" + name + " 2>/dev/null && echo || echo denied\n")
                .collect(joining());
        String write = Stream.of(ANN + "signed", "home/bob/public_gopher/signed", "hole/signed")
                .map(name -> "touch " + site + "/" + name + " 2>/dev/null && echo written || echo denied\n")
                .collect(joining());
        GANGWAY.with(ANN + "cgi-bin/reach", "#!/bin/sh\n" + reach + write)
                .with(ANN + "boxed/gophermap", "=cat ../a.txt ../../diary.txt\n")
                .with(
                        "home/eve/public_gopher/gophermap",
                        "=touch waiting; until [ -e swapped ]; do sleep 0.02; done\n=cat diary.txt\nend\n")
                .with("hole/cgi-bin/reach", "#!/bin/sh\n" + reach);
        GANGWAY.edit(SETTINGS + "sandbox = { read = [\"home\"], write = [\"home\", \"hole\"] }\n");
        try {
            assertThat(get("/~ann/cgi-bin/reach").lines())
                    .containsExactly("Ann's", "denied", "denied", "denied", "denied", "written", "denied", "denied");
            assertThat(items(get("/~ann/boxed"))).containsExactly("iAnn's");
            assertThat(get("/cgi-bin/reach").lines()).containsExactly("Ann's", "the se", "the se", "the se", "denied");
            assertThat(menuOfAFolderSwappedMeanwhile()).containsExactly("iend");
        } finally {
            GANGWAY.edit(SETTINGS);
        }
    }

    /** Between two commands of Eve's map, her published folder becomes a link to Bob's home. */
    private static List<String> menuOfAFolderSwappedMeanwhile() {
        Path published = GANGWAY.site().resolve("home/eve/public_gopher");
        try (Wire wire = new Wire(GANGWAY.port("gopher")).send("/~eve/\r\n")) {
            Patience.eventually(() -> assertThat(published.resolve("waiting")).exists());
            io(() -> Files.move(published, published.resolveSibling("old")));
            Holes.link(GANGWAY, "home/eve/public_gopher", "../bob");
            GANGWAY.with("home/eve/old/swapped", "");
            return items(wire.rest());
        }
    }
}
