package dev.gangway.packages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Checkout;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The tarball and the .deb, unpacked away from the checkout. Nothing is installed on the machine. */
class PackagesTest {
    private static final String VERSION = Run.gangway("--version").out().strip().replace("Gangway ", "");
    private static final Path TARBALL = Checkout.DISTRIBUTION.resolveSibling("gangway-" + VERSION + ".tar.gz");
    static final Path DEB = Checkout.DISTRIBUTION.resolveSibling("gangway_" + VERSION + "_all.deb");

    private static final Folder TAR = new Folder();
    private static final Folder ROOT = new Folder();
    private static final Stranger STRANGER = new Stranger();

    @BeforeAll
    static void unpack() {
        Run.of("tar", "-xpzf", TARBALL.toString(), "-C", TAR.path().toString()).succeeds();
        Run.of("dpkg-deb", "-x", DEB.toString(), ROOT.path().toString()).succeeds();
    }

    @AfterAll
    static void remove() {
        TAR.close();
        ROOT.close();
        STRANGER.close();
    }

    static Stream<Path> programs() {
        return Stream.of(TAR.resolve("gangway-" + VERSION + "/bin/gangway"), ROOT.resolve("usr/bin/gangway"));
    }

    @ParameterizedTest
    @MethodSource("programs")
    void servesTheDemoToAStranger(Path gangway) {
        Run visit = STRANGER.run(
                        """
                        [ "$(id -u)" != 0 ] && ! command -v mvn || exit 9
                        out=$(mktemp)
                        "$1" demo >"$out" &
                        until grep -q Portal "$out"; do kill -0 $!; sleep 0.1; done
                        curl --silent --show-error --fail "$(awk '$1 == "Portal" { print $2 }' "$out")"
                        rm "$out"
                        kill $!
                        wait $!
                        """,
                        gangway)
                .succeeds();

        assertThat(visit.out()).contains("Gangway", "</html>").doesNotContain("<pgi-");
        assertThat(visit.err()).doesNotContain("ERROR", "WARN");
    }

    @Test
    void theLinksOfTheManualWorkInBoth() {
        for (Path manual :
                List.of(TAR.resolve("gangway-" + VERSION + "/docs"), ROOT.resolve("usr/share/doc/gangway"))) {
            assertThat(Pages.links(Pages.under(manual)))
                    .isNotEmpty()
                    .filteredOn(link -> !link.works())
                    .isEmpty();
        }
    }

    @Test
    void theMavenRepositoryHasSourcesJavadocAndChecksums() {
        for (String artifact : List.of("dev.gangway.portlet", "dev.gangway.testkit")) {
            String stem = "usr/share/gangway/share/maven/dev/gangway/%s/%s/%1$s-%2$s".formatted(artifact, VERSION);
            assertThat(ROOT.read(stem + ".pom")).contains("<version>" + VERSION).doesNotContain("<parent>", "${");
            Map.of(".jar", "class", "-sources.jar", "java", "-javadoc.jar", "html")
                    .forEach((ending, kind) -> {
                        String jar = ROOT.resolve(stem + ending).toString();
                        assertThat(Run.of(System.getProperty("java.home") + "/bin/jar", "-tf", jar)
                                        .succeeds()
                                        .out())
                                .containsPattern("/(Portlet|TestSite)\\." + kind);
                        assertThat(Run.of("sha1sum", jar).out())
                                .startsWith(ROOT.read(stem + ending + ".sha1").strip() + " ");
                    });
        }
    }

    @Test
    void everyCommandHasHelp() {
        Path gangway = ROOT.resolve("usr/bin/gangway");
        List<String> commands = Pattern.compile("(?m)^  ([a-z]+)  ")
                .matcher(STRANGER.run("\"$1\" --help", gangway).succeeds().out())
                .results()
                .map(command -> command.group(1))
                .toList();

        assertThat(commands).contains("demo", "init", "serve", "check", "render", "front", "wrap");
        assertThat(commands).allSatisfy(command -> assertThat(STRANGER.run("\"$@\" --help", gangway, command)
                        .succeeds()
                        .out())
                .startsWith("Usage: gangway " + command));
    }

    @Test
    void everythingIsRootsAndReadableAndOnlyScriptsRun() {
        for (Run listing :
                List.of(Run.of("tar", "-tvzf", TARBALL.toString()), Run.of("dpkg-deb", "-c", DEB.toString()))) {
            assertThat(listing.succeeds().out().lines())
                    .isNotEmpty()
                    .allMatch(line -> line.matches("(-rw-r--r--|[-d]rwxr-xr-x|l\\S+) root/root .*"))
                    .noneMatch(line -> line.matches("-rwx.*\\.(jar|toml|html|md|service)"));
        }
    }

    @Test
    void lintianFindsNoError() {
        Run.of("lintian", "--allow-root", "--fail-on", "error", DEB.toString()).succeeds();
    }

    @Test
    void everyLibraryHasItsLicence() throws IOException {
        Path top = ROOT.resolve("usr/share/gangway");
        List<String> listed = Files.readAllLines(top.resolve("licenses/README")).stream()
                .dropWhile(line -> !line.startsWith("---"))
                .skip(1)
                .takeWhile(line -> !line.isEmpty())
                .toList();
        assertThat(listed.stream()
                        .flatMap(line -> Stream.of(line.split(" +", -1)))
                        .filter(word -> word.matches(".*(\\.txt|LICENSE)")))
                .isNotEmpty()
                .allSatisfy(text ->
                        assertThat(top.resolve("licenses").resolve(text)).isNotEmptyFile());
        assertThat(Run.of("find", top.toString(), "-name", "*.jar", "!", "-name", "*gangway*")
                        .out()
                        .lines())
                .hasSizeGreaterThan(40)
                .filteredOn(jar -> !Run.of("unzip", "-Z1", jar).out().contains("LICENSE"))
                .allMatch(jar -> listed.stream().anyMatch(line -> jar.contains("/" + line.split(" ", 2)[0] + "-")));
    }

    @Test
    void manPagesAndCompletionKnowTheCommandsAndTheirOptions() {
        Run page = Run.of(
                        "man", "--warnings", "-M", ROOT.resolve("usr/share/man").toString(), "gangway-wrap")
                .succeeds();
        assertThat(page.out()).contains("gangway-wrap - Stand in for fcgiwrap", "--timeout TIME", "60s");
        assertThat(page.err()).isEmpty();
        String complete =
                "source $0; COMP_WORDS=(gangway render --tr); COMP_CWORD=2; COMP_LINE='gangway render --tr'; _complete_gangway; echo ${COMPREPLY[@]}";
        assertThat(Run.of(
                                "bash",
                                "-c",
                                complete,
                                ROOT.resolve("usr/share/bash-completion/completions/gangway")
                                        .toString())
                        .out())
                .isEqualTo("--trace\n");
    }

    /** A validator that is not ours takes the shipped sites and every example in the manual, and refuses mistakes. */
    @Test
    void theSchemaAgreesWithTheManual() {
        String script =
                """
                import glob, json, re, sys, tomllib, jsonschema
                share, docs = sys.argv[1:]
                schema = json.load(open(share + "/gangway.schema.json"))
                jsonschema.Draft7Validator.check_schema(schema)
                valid = jsonschema.Draft7Validator(schema)
                texts = [open(file).read() for file in glob.glob(share + "/**/*.toml", recursive=True)]
                # The schema knows only the shipped bundles' keys, and this page's example has a plug-in's.
                for page in set(glob.glob(docs + "/**/*.md", recursive=True)) - {docs + "/reference/plug-ins.md"}:
                    texts += re.findall(r"```toml\\n((?:#[^\\n]*\\n)*\\[.*?)```", open(page).read(), re.S)
                assert len(texts) > 15, len(texts)
                for text in texts:
                    valid.validate(tomllib.loads(text))
                for text in ["lisen.http = 1", "limits.depth = 0", "log.format = 'xml'", "route = [{ exact = 'yes' }]",
                             "porthole.a.wokers = 1", "cgi.sandbox.raed = []", "route = { path = '/' }", "errors.404 = 1"]:
                    assert not valid.is_valid(tomllib.loads(text)), text
                """;
        Run.of(
                        "/usr/bin/python3",
                        "-c",
                        script,
                        ROOT.resolve("usr/share/gangway/share").toString(),
                        ROOT.resolve("usr/share/doc/gangway").toString())
                .succeeds();
    }

    @Test
    void aReadOnlyInstallationMakesASiteThatCanBeEdited() {
        try (Folder copy = new Folder()) {
            Run.of(
                            "sh",
                            "-ec",
                            "tar -xzf $0 -C $1 --strip-components=1; chmod -R a-w $1/*",
                            TARBALL.toString(),
                            copy.path().toString())
                    .succeeds();
            Run made = STRANGER.run(
                    """
                    site=$(mktemp -d)
                    "$1" init "$site"
                    echo edited >"$site/portholes/layout.html"
                    "$1" render "$site" /
                    "$1" demo >"$site/out" &
                    until grep -q Portal "$site/out"; do kill -0 $!; sleep 0.1; done
                    kill $!
                    wait $!
                    rm -r "$site"
                    """,
                    copy.resolve("bin/gangway"));
            Run.of("chmod", "-R", "u+w", copy.path().toString()).succeeds();
            assertThat(made.succeeds().out()).endsWith("edited\n");
        }
    }

    @Test
    void thePackageOwnsNothingOfTheSiteSoRemovingItCannotLoseIt() {
        assertThat(ROOT.path().toFile().list()).containsExactlyInAnyOrder("usr", "lib");
    }

    @Test
    void systemdAcceptsTheUnitsAndFindsThemHardened() {
        try (Folder units = new Folder()) {
            for (String unit : List.of("gangway.socket", "gangway.service")) {
                String text = ROOT.read("lib/systemd/system/" + unit);
                units.write(unit, text.replace("=/usr/bin/", "=" + ROOT.resolve("usr/bin") + "/"));
            }
            String service = units.resolve("gangway.service").toString();

            assertThat(Run.of("systemd-analyze", "verify", service).succeeds().err())
                    .doesNotContain("gangway");
            Run.of("systemd-analyze", "security", "--offline=true", "--threshold=20", service)
                    .succeeds();
        }
    }

    @Test
    void theFirstSiteIsServedOnTheSocketThatSystemdHandsOver() {
        Run visit = STRANGER.run(
                        """
                        site=$(mktemp -d)
                        cp -R "$1/usr/share/gangway/share/starter/." "$site"
                        sed "s|/run/gangway|$site|" "$1/usr/share/gangway/share/system.toml" >"$site/gangway.toml"
                        systemd-socket-activate -E JAVA_HOME -l "$site/fcgi.sock" "$1/usr/bin/gangway" serve "$site" >"$site/out" &
                        until [ -S "$site/fcgi.sock" ]; do kill -0 $!; sleep 0.1; done
                        env -i REQUEST_METHOD=GET REQUEST_URI=/ SCRIPT_NAME=/ /usr/bin/cgi-fcgi -bind -connect "$site/fcgi.sock"
                        until grep -q 'gangway ready' "$site/out"; do kill -0 $!; sleep 0.1; done
                        kill $!
                        wait $!
                        [ -S "$site/fcgi.sock" ]
                        rm -r "$site"
                        """,
                        ROOT.path())
                .succeeds();

        assertThat(visit.out()).contains("text/html", "Hello", "</html>");
        assertThat(ROOT.read("lib/systemd/system/gangway.socket")).contains("ListenStream=/run/gangway/fcgi.sock\n");
    }
}
