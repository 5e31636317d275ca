package dev.gangway.core.settings;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.site.Limits;
import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Settings;
import dev.gangway.api.text.Key;
import dev.gangway.cgi.CgiRouteKind;
import dev.gangway.core.files.FilesRouteKind;
import dev.gangway.gopher.settings.GopherSettings;
import dev.gangway.gopher.settings.GopherSettingsReader;
import dev.gangway.internal.io.FileStamp;
import dev.gangway.internal.site.SettingsText;
import dev.gangway.pgi.settings.PageRoute;
import dev.gangway.pgi.settings.PageRouteKind;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The settings as all the shipped bundles read them together. */
class SettingsFileTest {
    private static final SettingsOwners OWNERS = new SettingsOwners(
            List.of(new PageRouteKind(), new CgiRouteKind(), new FilesRouteKind()),
            List.of(new PageRouteKind(), new CgiRouteKind(), new GopherSettingsReader()));
    private static final Path HOME = Path.of("/");

    private static ParsedSettings read(String toml) {
        return SettingsFile.interpret(SettingsText.parse(toml.getBytes(UTF_8), FileStamp.MISSING), HOME, OWNERS);
    }

    @Test
    void anEmptyFileHasTheDefaults() {
        Settings settings = read("").settings().orElseThrow();
        assertThat(settings.listen()).isEmpty();
        assertThat(settings.limits()).isEqualTo(Limits.DEFAULT);
        assertThat(settings.cgiRoots()).isEmpty();
        assertThat(settings.sessionIdle()).hasMinutes(30);
    }

    @Test
    void readsAddressesSizesAndRoutes() {
        Settings settings =
                read("""
                [listen]
                http = 8080
                fastcgi = ["unix:run/f.sock", "[::1]:9000"]
                socket-mode = "640"
                [limits]
                page = "2MiB"
                cache = 4096
                [[route]]
                path = "/"
                page = "Lay_Out"
                [[route]]
                path = "/news/"
                page = "layout"
                names = { R_Main = "news" }
                """)
                        .settings()
                        .orElseThrow();
        assertThat(settings.addresses(Listener.HTTP)).map(Listener::spell).containsExactly("127.0.0.1:8080");
        assertThat(settings.addresses(Listener.FASTCGI))
                .map(Listener::spell)
                .containsExactly("unix:/run/f.sock", "[0:0:0:0:0:0:0:1]:9000");
        assertThat(PosixFilePermissions.toString(settings.unixSocket().mode())).isEqualTo("rw-r-----");
        assertThat(settings.limits().page()).isEqualTo(2 << 20);
        assertThat(settings.limits().cache()).isEqualTo(4096);
        assertThat(settings.routes()).map(route -> route.path().toString()).containsExactly("/", "/news");
        assertThat(PageRoute.read(settings.routes()
                                .find("", "/news")
                                .orElseThrow()
                                .table())
                        .names())
                .isEqualTo(Map.of(new Key("r-main"), new Key("news")));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            textBlock =
                    """
            [listen];htp = 80                          | gangway.toml:2: unknown key listen.htp; did you mean http?
            [limits];spool = "10MB"                    | gangway.toml:2: limits.spool is not a size from 0 to 1024TiB; write it like 4096
            [cgi];colour = 1                           | gangway.toml:2: unknown key cgi.colour; the keys here are roots, timeout, interpreters
            [listen];http = 99999                      | gangway.toml:2: listen.http is not a TCP address
            [listen];http = 80;admin = 80              | gangway.toml:3: 127.0.0.1:80 is named twice
            [listen];ajp = 8009                        | gangway.toml:1: an ajp listener needs a secret
            [route];path = "/"                         | gangway.toml:1: route must be a list of tables; start each with [[route]]
            [[route]];path = "/a/../b";page = "x"      | gangway.toml:2: route.path is not a URL's path
            [[route]];path = "/";page = "x";files = "/" | gangway.toml:2: a route needs exactly one of page, cgi and files
            [[route]];path = "/";page = "x";[[route]];path = "/";page = "y" | gangway.toml:5: the route at gangway.toml:2 has this path too
            [[route]];path = "/{a}";page = "x";[[route]];path = "/{b}";page = "y" | gangway.toml:5: the route at gangway.toml:2 has this path too
            [[route]];path = "/";host = "a";page = "x";[[route]];path = "/";host = ["b", "A:80"];page = "y" | gangway.toml:6: the route at gangway.toml:2 has this path too on a
            [[route]];path = "/{a}/{A}";page = "x"     | gangway.toml:2: {A} is a name that is taken
            [[route]];path = "/";page = "x";host = "http://a" | gangway.toml:4: route.host is not a host's name
            [[route]];path = "/";page = "x";host = []  | gangway.toml:4: the list of hosts is empty
            [[route]];path = "/";page = "x";headers = { Content-Length = "1" } | gangway.toml:4: route.headers.Content-Length is not a header that a route may add
            [[route]];path = "/";page = "x";ignore-query = "*_x" | gangway.toml:4: route.ignore-query is not a key of a query
            [errors];200 = "/a"                        | gangway.toml:2: errors.200 is not a status from 400 to 599
            [errors];404 = "//elsewhere"               | gangway.toml:2: errors.404 is not a path of this site
            [listen];trusted-proxies = "proxy"         | gangway.toml:2: listen.trusted-proxies is not an IP address
            [limits];client-rate = 20                  | gangway.toml:2: limits.client-rate is not a rate
            [porthole.a_b];[porthole.A-B]              | gangway.toml:2: porthole.A-B repeats a-b in another spelling
            [porthole.a];timeout = "soon"              | gangway.toml:2: porthole.a.timeout is not a length of time
            [porthole.a];mode = "fast"                 | gangway.toml:2: porthole.a.mode is not a mode
            [limits];depth = 0                         | gangway.toml:2: limits.depth is not a whole number from 1 to 128
            [tls];key = "k.pem"                        | gangway.toml:2: [tls] has only one of certificate and key
            ;[log];access = stdout                     | gangway.toml:3: bad TOML at column 10
            """)
    void aMistakeHasItsLineAndARemedy(String lines, String message) {
        ParsedSettings reading = read(lines.replace(';', '\n'));
        assertThat(reading.settings()).isEmpty();
        assertThat(reading.problems()).singleElement().asString().startsWith(message);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            textBlock =
                    """
            path = "/";page = "x";[[route]];path = "/";exact = true;page = "y";[[route]];path = "/{slug}";page = "z" | gangway.toml:2: warning: this route can never match, since all its requests go to those at gangway.toml:5, gangway.toml:9
            path = "/a%20b";page = "x"        | gangway.toml:2: warning: paths are compared once they are decoded
            path = "/docs";exact = true;files = "/" | gangway.toml:2: warning: a folder's URL ends in a slash
            path = "/api/*";page = "x"        | gangway.toml:2: warning: * is no pattern
            path = "/users/:id";page = "x"    | gangway.toml:2: warning: :id is no pattern
            path = "/a";page = "x";[errors];404 = "/b" | gangway.toml:5: warning: no route takes /b
            """)
    void aRouteThatCannotMatchIsReported(String lines, String message) {
        assertThat(read("[[route]]\n" + lines.replace(';', '\n')).problems())
                .singleElement()
                .asString()
                .startsWith(message);
    }

    @Test
    void noMessageRepeatsASecret() {
        assertThat(read("[store]\nredis = \"http://:hunter2@host\"").problems())
                .singleElement()
                .asString()
                .doesNotContain("hunter2");
        assertThat(read("[admin]\npassword = hunter2").problems())
                .singleElement()
                .asString()
                .doesNotContain("hunter2");
        assertThat(read("[admin]\npassword = \"hunter2\"").settings().orElseThrow())
                .asString()
                .doesNotContain("hunter2");
    }

    @ParameterizedTest
    @CsvSource({"UTF-8,true", "UTF-16LE,true", "UTF-16BE,true", "UTF-16LE,false"})
    void aFileFromWindowsReadsTheSame(Charset charset, boolean marked) {
        String clean = "# caf\u00e9\n[gopher]\nadmin = \"Zo\u00eb\"\n";
        byte[] saved = ((marked ? "\uFEFF" : "") + clean.replace("\n", "\r\n")).getBytes(charset);
        assertThat(SettingsFile.interpret(SettingsText.parse(saved, FileStamp.MISSING), HOME, OWNERS))
                .isEqualTo(read(clean));
        assertThat(GopherSettings.of(read(clean).settings().orElseThrow()).admin())
                .contains("Zo\u00eb");
    }

    @Test
    void aCodePageIsRefusedByLine() {
        assertThat(SettingsFile.interpret(
                                SettingsText.parse("\n# caf\u00e9\n".getBytes(ISO_8859_1), FileStamp.MISSING),
                                HOME,
                                OWNERS)
                        .problems())
                .map(Problem::toString)
                .containsExactly("gangway.toml:2: the text is not UTF-8; save the file as UTF-8");
    }

    @Property(seed = "4")
    void anyFileGivesSettingsOrAnError(@ForAll("jumbles") String toml) {
        ParsedSettings reading = read(toml);
        assertThat(reading.settings().isEmpty())
                .isEqualTo(reading.problems().stream().anyMatch(Problem::isError));
    }

    @Provide
    Arbitrary<String> jumbles() {
        Arbitrary<String> tables =
                Arbitraries.of("[listen]", "[[route]]", "[porthole.a]", "[limits]", "[cgi]", "[store]", "");
        Arbitrary<String> keys = Arbitraries.of(
                "http",
                "fastcgi",
                "path",
                "page",
                "cgi",
                "names",
                "env",
                "route",
                "porthole",
                "cache",
                "timeout",
                "roots");
        Arbitrary<String> values = Arbitraries.of(
                "1",
                "-1",
                "true",
                "\"\"",
                "\"/\"",
                "\"unix:\"",
                "\"\\u0000\"",
                "[]",
                "[1, \"a\"]",
                "[[]]",
                "{}",
                "{ \"\" = 1 }",
                "1979-05-27",
                "\"9999T\"");
        return Combinators.combine(tables, keys, values)
                .as((table, key, value) -> table + "\n" + key + " = " + value + "\n")
                .list()
                .ofMaxSize(3)
                .map(parts -> String.join("", parts));
    }
}
