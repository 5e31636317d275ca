package dev.gangway.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Jar;
import java.net.Socket;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A site that uses all of the engine, the runner and the Gopher listener, with requests that check every byte. */
final class SwapSite {
    static final String PGI = "dev.gangway.pgi";
    static final String CGI = "dev.gangway.cgi";
    static final String GOPHER = "dev.gangway.gopher";
    static final List<String> BUNDLES = List.of(PGI, CGI, GOPHER);

    /** What the portholes make for a visitor who has logged in. The group is the wide worker's process id. */
    static final Pattern PARTS = Pattern.compile("\\[g-user-7 (\\d+)]\\[cached]\\[cgi]\\[portlet]");

    static final String SETTINGS =
            """
            listen = { http = 0, fastcgi = "unix:fcgi.sock", gopher = 0, admin = 0 }
            log.access = "off"
            gopher.root = "hole"
            porthole.cached.sales = ["g-view; last-checked=1h"]
            porthole.wide.timeout = "5m"
            porthole.cached.timeout = "5m"
            porthole.plain.timeout = "5m"
            porthole.java.timeout = "5m"
            porthole.gated.timeout = "5m"

            [[route]]
            path = "/"
            page = "parts"

            [[route]]
            path = "/login"
            page = "login"

            [[route]]
            path = "/gated"
            page = "gated"

            [[route]]
            path = "/cgi-bin"
            cgi = "cgi-bin"
            """;

    private static final String HTML = "#!/bin/sh\nprintf 'Content-Type: text/html\\n%s\\n'\nprintf '%s'\n";
    private static final String INCLUDES = Stream.of("wide", "cached", "plain", "java")
            .map(name -> "<pgi-include pgi-name=\"" + name + "\">FALLBACK</pgi-include>")
            .collect(joining());

    /** Says that it has begun, and then waits for the test to open the gate. */
    private static final String GATE =
            "#!/bin/sh\n%s\ntouch ../begun-%s\nuntil [ -e ../gate ]; do sleep 0.05; done\n%s\n";

    private static final String WIDE =
            """
            #!/usr/bin/perl
            $| = 1;
            sub block {
                my %block;
                while (<STDIN>) { s/\\r\\n//; return %block if $_ eq ""; $block{$1} = $2 if /^(.*?): (.*)/ }
                exit;
            }
            print "PGI-Mode: wide\\n\\n";
            block();
            while (my %request = block()) {
                my $text = "[$request{'pgi-preferons'} $$]";
                print "Content-Type: text/html\\nContent-Length: ", length $text, "\\n\\n$text";
            }
            """;

    private SwapSite() {}

    static Gangway create() {
        String negotiate = "printf 'PGI-Mode: nonpersist\\n\\n'";
        Gangway gangway = new Gangway(SETTINGS)
                .with("portholes/parts.html", INCLUDES)
                .with("portholes/wide", WIDE)
                .with("portholes/cached.cgi", HTML.formatted("", "[cached]"))
                .with("portholes/plain.cgi", HTML.formatted("", "[cgi]"))
                .with("portholes/login.cgi", HTML.formatted("Preferon-Add: g-user-7\\n", "welcome"))
                .with(
                        "portholes/gated",
                        GATE.formatted(negotiate, "page", "printf 'Content-Type: text/html\\n\\n" + INCLUDES + "'"))
                .with("cgi-bin/hello", HTML.formatted("", "hello"))
                .with(
                        "cgi-bin/gated",
                        GATE.formatted("printf 'Content-Type: text/plain\\n\\nfirst '", "cgi", "printf last"))
                .with("hole/note.txt", "a note\n")
                .with(
                        "hole/cgi-bin/gated",
                        GATE.replace("../", "../../").formatted("echo first", "gopher", "echo last"));
        gangway.site()
                .write(
                        "deploy/java.jar",
                        Jar.portlet("java", "response.text(\"[portlet]\");").bytes());
        return gangway;
    }

    static Client loggedIn(Client visitor) {
        assertThat(visitor.get("/login").ok()).isEqualTo("welcome");
        return visitor;
    }

    /** Checks a page, and returns the process id of its wide worker. */
    static long checkPage(Client visitor, String path) {
        String page = visitor.get(path).ok();
        Matcher parts = PARTS.matcher(page);
        assertThat(parts.matches()).as(page).isTrue();
        return Long.parseLong(parts.group(1));
    }

    static void checkProgram(Client visitor) {
        assertThat(visitor.get("/cgi-bin/hello").ok()).isEqualTo("hello");
    }

    static void checkGopher(Gangway gangway) {
        assertThat(gopher(gangway, "/note.txt")).isEqualToIgnoringNewLines("a note");
    }

    static String gopher(Gangway gangway, String selector) {
        return Folder.io(() -> {
            try (Socket socket = new Client(gangway.port("gopher")).connect()) {
                socket.getOutputStream().write((selector + "\r\n").getBytes(UTF_8));
                return new String(socket.getInputStream().readAllBytes(), UTF_8);
            }
        });
    }
}
