package dev.gangway.gopher;

import static dev.gangway.gopher.Wire.items;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What holds in menus and replies whatever the settings. */
class MenuDetailsTest {
    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    Holes.SETTINGS + "host = \"hole.example\"\nport = 70\n[daemon]\nstate = \"hole/kept\"\n")
            .with("hole/a.txt", "alpha");

    private static String get(String line) {
        return Wire.ask(GANGWAY.port("gopher"), line + "\r\n");
    }

    private static Wire.Sized getNew(String request) {
        try (Wire wire = new Wire(GANGWAY.port("newgopher"))) {
            return wire.send(request + "\r\n").sized();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"+1 nice hole", "+1", "+1/2 cup", "+text me", "+text/plain is best", "!+1 for this", "$+ and $-"
            })
    void aSearchThatLooksLikeGopherPlusReachesAnyProgram(String words) {
        String echo = "#!/bin/sh\necho \" $SEARCHREQUEST\"\n";
        GANGWAY.with("hole/sign.cgi", echo)
                .with("hole/book/gophermap", echo)
                .with("hole/inc/gophermap", "=/sign.cgi\n");
        assertThat(get("/sign.cgi\t" + words)).isEqualTo(" " + words + "\n");
        assertThat(List.of(get("/book\t" + words), get("/inc\t" + words)))
                .allMatch(menu -> menu.startsWith("i " + words + "\t"));
        assertThat(get("/sign.cgi\t+text/plain En_US")).isEqualTo("+2\r\n \n");
    }

    @Test
    void aGphLinkEndsAtItsClosingBracket() {
        GANGWAY.with(
                "hole/after/index.gph",
                """
                [1|Home|/|server|port] (new)
                [1|Far [1]|/far|far.example|7070][new]
                [0text|A \\| B|/a.txt|server|port]]
                [1|Open|/|server|port
                [1|Six|/|server|port] a|b
                [|[1|Text|/|server|port]
                """);
        assertThat(items(get("/after")))
                .containsExactly(
                        "1Home /",
                        "1Far [1] /far",
                        "0A | B /a.txt",
                        "i[1|Open|/|server|port",
                        "i[1|Six|/|server|port] a|b",
                        "i[1|Text|/|server|port]");
        assertThat(get("/after")).contains("\tfar.example\t7070");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    map      | gophermap      | -post.html;*
                    included | gophermap      | =more.map;*
                    names    | .names         | Path=./post.html;Type=X
                    cap      | .cap/post.html | Type=X
                    """)
    void aHiddenFileIsNoViewOfAnother(String folder, String file, String lines) {
        String at = "/views-" + folder + "/";
        GANGWAY.with("hole" + at + "post.txt", "text")
                .with("hole" + at + "post.csv", "a,b")
                .with("hole" + at + "post.html", "<p>draft")
                .with("hole" + at + "more.map", "-post.html\n")
                .with("hole" + at + file, lines.replace(';', '\n') + "\n");
        assertThat(List.of(get(at + "post.txt\t!"), get(at + "\t$")))
                .allSatisfy(blocks -> assertThat(blocks).contains(" text/csv:").doesNotContain("text/html"));
        assertThat(get(at + "post.txt\t+text/html")).startsWith("--1");
        assertThat(get(at + "post.html\t!")).contains(" text/html:", " text/plain:");
    }

    @Test
    void addressesAndLoginsAreNoPaths() {
        GANGWAY.with(
                "hole/gph/index.gph",
                "[w|Web|http://example.org|server|port]\n[8|BBS|guest|server|23]\n[T|IBM||server|23]\n[2|Phones|query|server|105]\n");
        assertThat(items(get("/gph")))
                .containsExactly("wWeb http://example.org", "8BBS guest", "TIBM", "2Phones query");
        assertThat(getNew("/gph").body().lines())
                .startsWith(
                        "u\tWeb\thttp://example.org",
                        "u\tBBS\ttelnet://guest@hole.example:23",
                        "u\tIBM\ttn3270://hole.example:23");
    }

    @Test
    void noControlCharacterComesFromANameOrASelector() {
        GANGWAY.with("hole/esc/a\033[2J\177\u009b.txt", "found")
                .with("hole/esc/d\033/a.txt", "")
                .with("hole/esc/gophermap", "0Linked\ta\033[2J\177\u009b.txt\n1Far\t/\033\tfar\033.example\t70\n*\n")
                .with("hole/esc/go.cgi", "#!/bin/sh\necho ran\n")
                .with("hole/colour/gophermap", "\033[31mred\n");
        assertThat(List.of(
                        get("/esc"),
                        get("/esc\t$"),
                        get("/esc/d\033\t!"),
                        get("/esc/go.cgi?\033\t!"),
                        getNew("/esc").body()))
                .allSatisfy(reply -> assertThat(reply).contains("/esc/").doesNotContain("\033", "\177", "\u009b"));
        assertThat(get(get("/esc").split("\t", -1)[1])).isEqualTo("found");
        assertThat(get("/colour")).startsWith("i\033[31mred\t");
    }

    @Test
    void newGopherSendsNoByteOrderMark() {
        String large = "0123456789".repeat(20_000);
        GANGWAY.with("hole/bom/small.txt", "\uFEFFsmörgås")
                .with("hole/bom/only.txt", "\uFEFF")
                .with("hole/bom/large.txt", "\uFEFF" + large)
                .with("hole/bom/data.zip", "\uFEFFdata")
                .with("hole/bom/cat.cgi", "#!/bin/sh\ncat small.txt\n");
        GANGWAY.site().write("hole/bom/wide.txt", "\uFEFFsmörgås".getBytes(StandardCharsets.UTF_16LE));
        assertThat(Stream.of("small.txt", "wide.txt", "cat.cgi").map(name -> getNew("/bom/" + name)))
                .containsOnly(new Wire.Sized(9, "text/plain", "smörgås"));
        assertThat(getNew("/bom/only.txt").size()).isZero();
        assertThat(getNew("/bom/large.txt").body()).isEqualTo(large);
        assertThat(getNew("/bom/large.txt\t\t100001-100003\r\n0\t").body()).isEqualTo("123");
        assertThat(getNew("/bom/data.zip").body()).isEqualTo("\uFEFFdata");
        assertThat(get("/bom/small.txt")).isEqualTo("\uFEFFsmörgås");
    }

    @Test
    void aRemoteLinkHasTheDateOfTheFileThatHoldsItOrNone() throws IOException {
        GANGWAY.with("hole/dated/gophermap", "1Far\t/\tfar.example\t70\n")
                .with("hole/linked/.Links", "Name=Far\nType=1\nPath=/\nHost=far.example\nPort=70\n")
                .with("hole/printed/gophermap", "#!/bin/sh\nprintf '1Far\\t/\\tfar.example\\t70\\n'\n");
        for (String name : List.of("hole/dated/gophermap", "hole/linked/.Links")) {
            Files.setLastModifiedTime(
                    GANGWAY.site().resolve(name), FileTime.from(Instant.parse("1992-08-15T18:55:03Z")));
        }
        assertThat(List.of(get("/dated\t$"), get("/linked\t$"))).allMatch(reply -> reply.contains("<19920815185503>"));
        assertThat(get("/printed\t$")).contains("+INFO: 1Far", " Admin: ").doesNotContain("Mod-Date");
    }

    @Test
    void anAbstractMayBeGivenByReference() {
        GANGWAY.with("hole/ref/book.txt", "")
                .with("hole/ref/book.abstract", "0The long abstract\tlong.txt\nThe short one.\n")
                .with("hole/ref/long.txt", "")
                .with("hole/ref/long.abstract", "Name\tValue\n");
        assertThat(get("/ref/book.txt\t!+ABSTRACT"))
                .contains("+ABSTRACT: 0The long abstract\t/ref/long.txt\thole.example\t70\t+\r\n The short one.\r\n");
        assertThat(get("/ref/long.txt\t!+ABSTRACT")).contains("+ABSTRACT:\r\n Name\tValue\r\n");
    }

    @Test
    void theStateFolderIsWithheldWhereverItLies() {
        GANGWAY.with("hole/kept/a.txt", "the secret");
        Holes.chmod(GANGWAY, "755", "hole/kept");
        assertThat(get("/kept/a.txt")).startsWith("3Selector not found");
        assertThat(get("/")).contains("/a.txt").doesNotContain("kept");
    }
}
