package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.python;
import static dev.gangway.pgi.Pages.settings;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Gangway;
import java.util.List;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The Python and Perl kits do the same things. */
class KitsTest {
    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(settings("", "python perl", ""))
            .with(
                    "portholes/layout.html",
                    "<pgi-head/><pgi-include pgi-name=r-main word='é+&lt;'>fallback</pgi-include>")
            .with("portholes/leaf", python("response.html('{}', request.args['x'])"))
            .with(
                    "portholes/python.py",
                    """
                    #!/usr/bin/env python3
                    import os
                    from porthole import serve

                    def porthole(request, response):
                        print("stray", flush=True)
                        match request.env["path-info"]:
                            case "/facts":
                                response.head("<meta é>").html("{} {} {} {} {} ", request.args["word"], request.query["q"], request.path, request.id, request.key)
                                response.include("leaf", x='"')
                            case "/form":
                                request.set_telegram("scope-session note", request.form()["note"])
                                response.header("Preferon-Add", "g-user-7").redirect("note")
                            case "/note":
                                response.html("{} {}", request.preferon("g-user-"), request.telegram("scope-session note"))
                                request.delete_telegram("scope-session note")
                            case "/size":
                                response.html("{}", len(request.body.read()))
                            case "/download":
                                response.burst("text/csv", [b"a", b"b"], 2)
                            case "/style":
                                response.html("p{width:100%} {} {}", "<{}%s", 0)
                            case "/miscounted":
                                response.html("{}", 1, 2)
                            case "/unencoded":
                                response.write("€")
                            case "/split":
                                response.header("X-A", "1\\r\\nX-B: 2")
                            case _:
                                response.html("{}", os.getpid())

                    serve(porthole)
                    """)
            .with(
                    "portholes/perl.pl",
                    """
                    #!/usr/bin/perl
                    use strict;
                    use warnings;
                    use utf8;
                    BEGIN { @INC = grep { m{/(perl-base|kits)$} } @INC }
                    use Porthole;

                    serve sub {
                        my ($request, $response) = @_;
                        print "stray\\n";
                        my $path = $request->env('path-info');
                        if ($path eq '/facts') {
                            $response->head('<meta é>')->html('%s %s %s %s %s ',
                                $request->args->{word}, $request->query->{q}, $request->path, $request->id, $request->key);
                            $response->include('leaf', x => '"');
                        } elsif ($path eq '/form') {
                            $request->set_telegram('scope-session note', $request->form->{note});
                            $response->header('Preferon-Add' => 'g-user-7')->redirect('note');
                        } elsif ($path eq '/note') {
                            $response->html('%s %s', $request->preferon('g-user-'), $request->telegram('scope-session note') // 'None');
                            $request->delete_telegram('scope-session note');
                        } elsif ($path eq '/size') {
                            $response->html('%s', length join '', readline $request->body);
                        } elsif ($path eq '/download') {
                            my @pieces = qw(a b);
                            $response->burst('text/csv', sub { shift @pieces }, 2);
                        } elsif ($path eq '/style') {
                            $response->html('p{width:100%} %s %s', '<{}%s', 0);
                        } elsif ($path eq '/miscounted') {
                            $response->html('%s', 1, 2);
                        } elsif ($path eq '/unencoded') {
                            $response->write('€');
                        } elsif ($path eq '/split') {
                            $response->header('X-A' => "1\\r\\nX-B: 2");
                        } else {
                            $response->html('%s', $$);
                        }
                    };
                    """);

    @ParameterizedTest
    @ValueSource(strings = {"python", "perl"})
    void oneWorkerDoesItAll(String kit) {
        Client visitor = GANGWAY.client();
        String page = "/" + kit;
        String pid = visitor.get(page).ok();

        assertThat(visitor.get(page + "/facts?q=%C3%A9+%26&q=2").ok())
                .isEqualTo("<meta é>\né+&lt; é &amp; layout/r-main p-1 " + kit + " &quot;");
        assertThat(visitor.post(page + "/form", "note=%E2%82%AC+%2B%25").header("Location"))
                .isEqualTo("note");
        assertThat(visitor.get(page + "/note").ok()).isEqualTo("7 € +%");
        assertThat(visitor.get(page + "/note").ok()).isEqualTo("7 None");
        assertThat(visitor.get(page + "/size").ok()).isEqualTo("0");
        assertThat(visitor.send("PUT", page + "/size", new byte[3_000_000]).ok())
                .isEqualTo("3000000");
        assertThat(visitor.get(page + "/download").ok()).isEqualTo("ab");
        assertThat(visitor.get(page + "/style").ok()).isEqualTo("p{width:100%} &lt;{}%s 0");
        for (String mistake : List.of("/split", "/miscounted", "/unencoded")) {
            assertThat(visitor.get(page + mistake).text()).isEqualTo("fallback");
        }

        assertThat(visitor.get(page).ok()).isEqualTo(pid);
        GANGWAY.awaitLog("porthole " + kit + ": stderr: stray");
        GANGWAY.awaitLog("porthole " + kit + ": stderr:", "holds a line end");
        GANGWAY.awaitLog("porthole " + kit + ": stderr:", "for 2 texts");
    }
}
