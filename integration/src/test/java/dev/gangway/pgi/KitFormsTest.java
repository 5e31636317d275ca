package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.python;
import static dev.gangway.pgi.Pages.settings;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Jar;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Forms, uploads, arguments, escaping and modules, in both kits and in a portlet. */
class KitFormsTest {
    private static final String MULTIPART = "Content-Type: multipart/form-data; boundary=\"b.\"";

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(settings("", "python perl java", ""))
            .with("portholes/layout.html", "<pgi-head/><pgi-include pgi-name=r-main User_Id=7>fallback</pgi-include>")
            .with("lib/greeting.py", "WORD = 'one'")
            .with("lib/Greeting.pm", "$Greeting::WORD = 'one';")
            .with(
                    "portholes/python",
                    python(
                            """
                    path, text = request.env["path-info"], request.query.get("q")
                    if path == "/args":
                        args = request.args
                        response.html("{} {} {} {} {}", args["user_id"], args.get("USER-ID"), int("user_id" in args), *args, "|".join(request.query_all("q")))
                    elif path == "/head":
                        response.head("<title>{}</title>", text)
                    elif path == "/redirect":
                        response.redirect(text)
                    elif path == "/include":
                        response.include("x", **{text: 1})
                    elif path == "/header":
                        response.header(text, 1)
                    elif path == "/module":
                        __import__("sys").path.append("../lib")
                        response.html(__import__("greeting").WORD)
                    else:
                        response.html("{} {}", request.form().get("a", "-"), "|".join(request.form_all("a")))
                        for i, upload in enumerate(request.upload_all("f")):
                            upload.save(f"../python-{i}")
                            response.html(" [{} {} {} {}]", upload.filename, upload.content_type, upload.size, len(upload.file().read()))
                        response.html(" {}", int(request.upload("none") is None))"""))
            .with(
                    "portholes/perl",
                    """
                    #!/usr/bin/perl
                    use strict;
                    use warnings;
                    BEGIN { @INC = ('../lib', grep { m{/(perl-base|kits)$} } @INC) }
                    use Porthole;
                    serve sub {
                        my ($request, $response) = @_;
                        my ($path, $text, $args) = ($request->env('path-info'), $request->query->{q}, $request->args);
                        return $response->html('%s %s %s %s %s', $args->{user_id}, $args->{'USER-ID'}, exists $args->{user_id}, keys %$args,
                            join '|', $request->query_all('q')) if $path eq '/args';
                        return $response->head('<title>%s</title>', $text) if $path eq '/head';
                        return $response->redirect($text) if $path eq '/redirect';
                        return $response->include('x', $text => 1) if $path eq '/include';
                        return $response->header($text => 1) if $path eq '/header';
                        return $response->html(do { require Greeting; no warnings 'once'; $Greeting::WORD }) if $path eq '/module';
                        $response->html('%s %s', $request->form->{a} // '-', join '|', $request->form_all('a'));
                        my $i = 0;
                        for my $upload ($request->upload_all('f')) {
                            $upload->save('../perl-' . $i++);
                            $response->html(' [%s %s %s %s]', $upload->filename, $upload->content_type, $upload->size, -s $upload->file || 0);
                        }
                        $response->html(' %s', !defined $request->upload('none'));
                    };
                    """);

    static {
        Jar portlet = Jar.portlet(
                "java",
                """
                String text = request.query("q").orElse("");
                switch (request.variable("path-info").get()) {
                    case "/args" -> response.text("%s %s 1 %s %s".formatted(request.argument("user_id").get(), request.argument("USER-ID").get(),
                            String.join(" ", request.arguments().keySet()), String.join("|", request.queryAll("q"))));
                    case "/head" -> response.head("<title>{}</title>", text);
                    case "/redirect" -> response.redirect(text);
                    case "/include" -> response.include("x", Map.of(text, "1"));
                    case "/header" -> response.header(text, "1");
                    default -> {
                        response.text(request.form("a").orElse("-") + " " + String.join("|", request.formAll("a")));
                        int i = 0;
                        for (PortletUpload upload : request.uploadAll("f")) {
                            upload.save(site.resolve("java-" + i++));
                            response.text(" [%s %s %s %s]".formatted(upload.filename(), upload.contentType(), upload.size(), upload.open().readAllBytes().length));
                        }
                        response.text(request.upload("none").isEmpty() ? " 1" : " 0");
                    }
                }""",
                "java.nio.file.Path site; public void start(PortletConfig config) { site = config.site(); }");
        GANGWAY.site().write("deploy/java.jar", portlet.bytes());
    }

    @ParameterizedTest
    @ValueSource(strings = {"python", "perl", "java"})
    void takesWhatCurlSends(String kit) throws IOException {
        byte[] large = new byte[3_000_000];
        new Random(15).nextBytes(large);
        Folder site = GANGWAY.site().write("large", large).write("empty", "").write("text", "é\r\n--");
        site.write(
                "curl.conf",
                """
                form = "a=<%1$s/text"
                form = "f=@%1$s/large;filename=é\\\\q\\".bin;type=image/png"
                form = "a=2"
                form = "f=@%1$s/empty"
                """
                        .formatted(site.path()));

        Run curl = Run.of(
                "curl",
                "-sS",
                "--noproxy",
                "*",
                "-K",
                site.resolve("curl.conf").toString(),
                GANGWAY.client().url("/" + kit + "/form"));

        assertThat(curl.succeeds().out())
                .isEqualTo(
                        "é\r\n-- é\r\n--|2 [é\\q&quot;.bin image/png 3000000 3000000] [empty application/octet-stream 0 0] 1");
        assertThat(Arrays.mismatch(Files.readAllBytes(site.resolve(kit + "-0")), large))
                .isEqualTo(-1);
    }

    /** The kits read 64 KiB at a time, so a boundary is put across that edge at every offset, after text that nearly is one. */
    @ParameterizedTest
    @ValueSource(strings = {"python", "perl", "java"})
    void findsABoundaryWhereverItFalls(String kit) {
        String start = "preamble\r\n--b. \r\nContent-Disposition: form-data; name=f; filename=\"n\"\r\n\r\n";
        String rest = "\r\n--b.\r\ncontent-disposition: form-data; name=\"a\"\r\n\r\n"
                + "\r\n--b.\r\nContent-Disposition: form-data; name=\"none\"; filename=\"\"\r\n\r\n\r\n--b.--";
        for (int size = 65_536 - start.length() - 12; size < 65_536 - start.length() + 2; size++) {
            String file = "x".repeat(size - 16) + "\r\n--bx\r\n\r\n--b.x-";

            assertThat(send(kit, MULTIPART, start + file + rest).ok())
                    .isEqualTo("  [n text/plain %d %<d] 1".formatted(size));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"python", "perl", "java"})
    void saysWhyABodyIsNoForm(String kit) {
        String part = "--b.\r\nContent-Disposition: form-data; name=a\r\n\r\n1\r\n";
        Map.of(
                        "its type is application/json", List.of("Content-Type: application/json", "{\"a\":1}"),
                        "names no boundary", List.of("Content-Type: multipart/form-data", part),
                        "ends before its last boundary", List.of(MULTIPART, part),
                        "a part has no name", List.of(MULTIPART, "--b.\r\nA: 1\r\n\r\n1\r\n--b.--"),
                        "over 10000 parts", List.of(MULTIPART, part.repeat(10_001) + "--b.--"))
                .forEach((why, request) -> {
                    assertThat(send(kit, request.get(0), request.get(1)).status())
                            .as(why)
                            .isEqualTo(400);
                    GANGWAY.awaitLog("porthole " + kit, "the form cannot be read", why);
                });
    }

    @ParameterizedTest
    @ValueSource(strings = {"python", "perl", "java"})
    void findsRepeatedFieldsAndArgumentsInAnySpelling(String kit) {
        assertThat(GANGWAY.get("/" + kit + "/args?q=1&r=2&q&q=%C3%A9+").ok()).isEqualTo("7 7 1 user-id 1||é ");
        assertThat(GANGWAY.client().post("/" + kit + "/form", "a=1&b=2&a&a=%26").ok())
                .isEqualTo("1 1||&amp; 1");
        assertThat(GANGWAY.get("/" + kit + "/form").ok()).isEqualTo("-  1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"python", "perl", "java"})
    void textStaysTextInEveryMethod(String kit) {
        assertThat(GANGWAY.get("/" + kit + "/head?q=%3C/title%3E%26").ok())
                .isEqualTo("<title>&lt;/title&gt;&amp;</title>\n");
        assertThat(GANGWAY.get("/" + kit + "/redirect?q=/%5C%C3%A9+%2541%3Fa%3D%40%24%26b%0D%0A")
                        .header("Location"))
                .isEqualTo("/%5C%C3%A9%20%41?a=@$&b%0D%0A");
        for (String mistake : List.of("/include?q=a+pgi-name", "/header?q=Preferon-Add:+g-class-admin,x")) {
            assertThat(GANGWAY.get("/" + kit + mistake).text()).isEqualTo("fallback");
        }
    }

    @ParameterizedTest
    @CsvSource({"python, lib/greeting.py", "perl, lib/Greeting.pm"})
    void anEditedModuleTakesEffect(String kit, String module) {
        assertThat(GANGWAY.get("/" + kit + "/module").ok()).isEqualTo("one");

        GANGWAY.with(module, GANGWAY.site().read(module).replace("one", "another"));

        Patience.eventually(
                () -> assertThat(GANGWAY.get("/" + kit + "/module").ok()).isEqualTo("another"));
    }

    private static Reply send(String kit, String type, String body) {
        return GANGWAY.client().send("POST", "/" + kit + "/form", body.getBytes(UTF_8), type);
    }
}
