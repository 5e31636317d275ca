package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.python;
import static dev.gangway.pgi.Pages.settings;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Jar;
import java.net.URLEncoder;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code login} and {@code user} are lossless, and the same in Python, Perl and Java. Each answers in hexadecimal UTF-8. */
class KitLoginTest {
    private static final List<String> KITS = List.of("python", "perl", "java");

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(settings("python perl java", "", ""))
            .with(
                    "portholes/python",
                    python(
                            """
                    if "name" in request.query or "out" in request.query:
                        response.login("overruled").login(request.query.get("name"))
                    if "add" in request.query:
                        response.header("Preferon-Add", request.query["add"])
                    response.html("{} {}", "none" if request.user is None else request.user.encode().hex(), ",".join(request.preferons))"""))
            .with(
                    "portholes/perl",
                    """
                    #!/usr/bin/perl
                    use Porthole;
                    serve sub {
                        my ($request, $response) = @_;
                        $response->login('overruled')->login($request->query->{name}) if %{ $request->query };
                        my $user = $request->user;
                        utf8::encode($user) if defined $user;
                        $response->html('%s %s', defined $user ? unpack('H*', $user) : 'none', join ',', $request->preferons);
                    };
                    """);

    static {
        GANGWAY.site()
                .write(
                        "deploy/java.jar",
                        Jar.portlet(
                                        "java",
                                        """
                if (request.query("name").isPresent() || request.query("out").isPresent()) {
                    response.login("overruled").login(request.query("name").orElse(null));
                }
                response.text(request.user().map(user -> HexFormat.of().formatHex(user.getBytes(java.nio.charset.StandardCharsets.UTF_8))).orElse("none")
                        + " " + String.join(",", request.preferons()));""")
                                .bytes());
    }

    @Test
    void anyNameComesBackAndHasAPreferonOfItsOwn() {
        Set<String> names = new LinkedHashSet<>(List.of(
                "ann",
                "Ann-Lee",
                "ann_lee",
                "ann-lee",
                "eve g-class-admin",
                "eve,g-class-admin",
                "*",
                "",
                "0",
                "a\r\nb\0",
                "--41",
                "A",
                "$1\\",
                "é",
                "e\u0301",
                "\ud83d\udea2",
                "\ufffd"));
        Random random = new Random(15);
        Stream.generate(() -> random.ints(1 + random.nextInt(6), 0, 8)
                        .mapToObj(i -> "--a4F_ ж".substring(i, i + 1))
                        .collect(joining()))
                .limit(30)
                .forEach(names::add);
        Set<String> preferons = new HashSet<>();
        Client visitor = GANGWAY.client();

        for (String name : names) {
            Set<String> answers = new HashSet<>();
            for (String kit : KITS) {
                visitor.get("/" + kit + "?name=" + URLEncoder.encode(name, UTF_8))
                        .ok();
                answers.add(visitor.get("/" + kit).ok());
            }
            assertThat(answers).as(name).singleElement().asString().matches(hex(name) + " g-user-[a-z0-9-]*");
            preferons.add(answers.iterator().next().split(" ", -1)[1]);
        }

        assertThat(preferons).hasSameSizeAs(names).contains("g-user-ann", "g-user-ann-lee", "g-user-ann--5flee");
    }

    @ParameterizedTest
    @ValueSource(strings = {"ann", "a--b", "x-", "--61", "--ff", "--ed--a0--80"})
    void aPreferonThatLoginDidNotWriteReadsAsItIs(String word) {
        Client visitor = GANGWAY.client();
        visitor.get("/python?add=g-user-" + word).ok();

        assertThat(KITS.stream().map(kit -> visitor.get("/" + kit).ok())).containsOnly(hex(word) + " g-user-" + word);
    }

    @ParameterizedTest
    @ValueSource(strings = {"python", "perl", "java"})
    void theLastUsersClassesGoWithThem(String kit) {
        Client visitor = GANGWAY.client();
        visitor.get("/python?name=ann&add=g-class-admin,g-skin-dark").ok();
        assertThat(visitor.get("/" + kit + "?name=b").ok()).endsWith(" g-class-admin,g-skin-dark,g-user-ann");

        assertThat(visitor.get("/" + kit + "?out").ok()).isEqualTo("62 g-skin-dark,g-user-b");
        assertThat(visitor.get("/" + kit).ok()).isEqualTo("none g-skin-dark");
    }

    private static String hex(String text) {
        return HexFormat.of().formatHex(text.getBytes(UTF_8));
    }
}
