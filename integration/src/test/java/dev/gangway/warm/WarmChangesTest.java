package dev.gangway.warm;

import static dev.gangway.testing.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An interpreter is used only while it fits: what it loaded is unchanged, and so are the variables that it has. */
class WarmChangesTest {
    private static final String PYTHON =
            "#!/usr/bin/python3\nimport sys\nsys.path[:0] = ['first', 'lib']\nimport words\n"
                    + "print('Content-Type: text/plain\\n\\nscript', words.TEXT, end='')";
    private static final String PERL = "#!/usr/bin/perl\nuse lib 'first', 'lib'; use words;\n"
            + "print \"Content-Type: text/plain\\n\\nscript $words::TEXT\"";
    private static final Map<String, String> MODULES = Map.of(
            "py", "TEXT = '%s ' + open('data').read()",
            "pm", "open my $in, '<', 'data'; $words::TEXT = '%s ' . <$in>;");

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    """
                    listen = { http = 0, admin = 0 }
                    route = [{ path = "/", cgi = "bin", warm = true }]
                    """)
            .with("bin/shell", "#!/bin/sh\nprintf 'Content-Type: text/plain\\n\\nshell'");

    private static final WarmSite SITE = new WarmSite(GANGWAY);

    @ParameterizedTest
    @CsvSource({"py", "pm"})
    void theVeryNextRequestSeesAnEdit(String kind) throws IOException {
        String folder = "bin/" + kind + "/";
        String script = kind.equals("py") ? PYTHON : PERL;
        String module = MODULES.get(kind);
        GANGWAY.with(folder + "run", script)
                .with(folder + "lib/words." + kind, module.formatted("module"))
                .with(folder + "data", "data");
        expect(kind, "script module data");

        GANGWAY.with(folder + "upload", "a file that nothing loads");
        SITE.warm("/" + kind + "/run");

        Files.writeString(GANGWAY.site().resolve(folder + "run"), script.replace("nscript", "nSCRIPT"));
        expect(kind, "SCRIPT module data");
        GANGWAY.with(folder + "lib/words." + kind, module.formatted("edited module"));
        expect(kind, "SCRIPT edited module data");
        Files.writeString(GANGWAY.site().resolve(folder + "data"), "DATA");
        expect(kind, "SCRIPT edited module DATA");
        GANGWAY.with(folder + "first/words." + kind, module.formatted("shadow"));
        expect(kind, "SCRIPT shadow DATA");
    }

    private static void expect(String kind, String text) {
        String path = "/" + kind + "/run";
        assertThat(GANGWAY.get(path).ok()).isEqualTo(text);
        SITE.warmUp(path);
        assertThat(SITE.warm(path).ok()).isEqualTo(text);
    }

    @Test
    void whatAModuleDoesToTheWorldHappensOnceForEachRequest() {
        GANGWAY.with(
                "bin/counts",
                "#!/usr/bin/perl\nBEGIN { open F, '>>', '../count'; print F 'x'; close F }\nprint qq(Status: 204\\n\\n)");

        GANGWAY.get("/counts");
        GANGWAY.awaitLog("bin/counts: it is warm only as far as its first line", "count for writing");
        SITE.warm("/counts");
        SITE.warm("/counts");

        assertThat(GANGWAY.site().read("count")).isEqualTo("xxx");
    }

    @Test
    void theLogSaysWhyItRunsCold() {
        assertThat(GANGWAY.get("/shell").ok()).isEqualTo("shell");
        GANGWAY.awaitLog("bin/shell: it runs cold, since it is run by sh, not by Python 3 or Perl");

        GANGWAY.with(
                "bin/words", "#!/usr/bin/perl\nBEGIN { @all = @ARGV }\nprint qq(Content-Type: text/plain\\n\\n@all)");
        SITE.warmUp("/words");
        assertThat(GANGWAY.get("/words?one+two").ok()).isEqualTo("one two");
        GANGWAY.awaitLog("bin/words: for some requests it runs cold, since it has arguments");
    }

    @Test
    void checkSaysWhyAndChangesNothing() {
        try (Folder site = new Folder()
                .write("gangway.toml", "cgi.warm = true\nroute = [{ path = '/', cgi = 'bin' }]")
                .write("bin/fine", "#!/usr/bin/python3\nimport json\nopen('ran', 'w')")
                .write("bin/odd", "#!/usr/bin/perl -n\n")
                .write("bin/syntax", "#!/usr/bin/python3\nimport json\nreturn")
                .write("portholes/eager.cgi", "#!/usr/bin/perl\nBEGIN { open F, '>', '../bin/ran' }")) {
            Run check = Run.gangway("check", site.path()).succeeds();

            assertThat(check.out() + check.err())
                    .contains("bin/odd: warning: it runs cold, since its #! line has -n")
                    .contains("bin/syntax: warning: it runs cold, since it does not compile")
                    .contains("portholes/eager.cgi: warning: it is warm only as far as its first line")
                    .doesNotContain("bin/fine");
            assertThat(site.resolve("bin/ran")).doesNotExist();
        }
    }

    @Test
    void wrapLearnsWhichOfTheFrontEndsParametersVary() {
        String script = "#!/usr/bin/perl\nBEGIN { $early = $ENV{COUNTRY}; }\nopen F, '/proc/self/cmdline';"
                + " print qq(Content-Type: text/plain\\n\\n$early $ENV{COUNTRY} ), <F> =~ /GANGWAY_WARM/ ? 'warm' : 'cold'";
        try (Folder folder = new Folder().write("where", script);
                Server wrap =
                        new Server(Server.gangwayCommand("wrap", "--warm", "-s", "unix:" + folder.resolve("socket")));
                Nginx nginx = new Nginx(
                        "",
                        """
                        location / {
                            include /etc/nginx/fastcgi_params;
                            fastcgi_param SCRIPT_FILENAME %s;
                            fastcgi_param COUNTRY $arg_country;
                            fastcgi_pass unix:%s;
                        }
                        """
                                .formatted(folder.resolve("where"), folder.resolve("socket")))) {
            wrap.awaitReady(() -> nginx.get("/?country=fi").text().equals("fi fi warm"));

            assertThat(nginx.get("/?country=se").ok()).isEqualTo("se se cold");

            eventually(() -> assertThat(nginx.get("/?country=no").ok()).isEqualTo("no no warm"));
            assertThat(nginx.get("/?country=dk").ok()).isEqualTo("dk dk warm");
            assertThat(wrap.err()).contains("since it then uses COUNTRY");
        }
    }
}
