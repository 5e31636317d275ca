package dev.gangway.warm;

import static dev.gangway.testing.Folder.io;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Debian's gitweb, AWStats and hgweb give the same pages warm as cold. */
class RealProgramsTest {
    private static final String SET_UP =
            """
            #!/bin/sh -e
            cd "$(dirname "$0")"
            ln -s /usr/share/gitweb/gitweb.cgi /usr/lib/cgi-bin/awstats.pl bin/

            export GIT_AUTHOR_DATE=2020-01-02T03:04:05Z GIT_COMMITTER_DATE=2020-01-02T03:04:05Z
            git init -q git/boat
            echo 'hoist the sails' >git/boat/orders
            git -C git/boat add orders
            git -C git/boat -c user.name=Tester -c user.email=tester@example.org commit -qm 'Give the first order'
            echo "\\$projectroot = '$PWD/git';" >bin/gitweb_config.perl

            hg init hg
            cp git/boat/orders hg/
            hg -R hg commit -qA -u Tester -d '2020-01-02 03:04:05 +0000' -m 'Give the first order'

            echo '192.0.2.7 - - [02/Jan/2020:03:04:05 +0000] "GET /harbour.html HTTP/1.1" 200 512 "-" "Lynx/2.9"' >visits
            mkdir stats
            printf '%s\\n' "LogFile=$PWD/visits" LogFormat=1 SiteDomain=boat DNSLookup=0 "DirData=$PWD/stats" >bin/awstats.boat.conf
            bin/awstats.pl -config=boat -update
            """;

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    """
                    listen = { http = 0, admin = 0 }
                    route = [
                      { path = "/cold", cgi = "bin", env = { GITWEB_CONFIG = "./gitweb_config.perl" } },
                      { path = "/warm", cgi = "bin", env = { GITWEB_CONFIG = "./gitweb_config.perl" }, warm = true },
                    ]
                    """)
            .with("set-up", SET_UP)
            .with(
                    "bin/hgweb.cgi",
                    io(() -> Files.readString(Path.of("/usr/share/doc/mercurial-common/examples/hgweb.cgi")))
                            .replace("/path/to/repo/or/config", "../hg"));

    private static final WarmSite SITE = new WarmSite(GANGWAY);

    @BeforeAll
    static void makeContent() {
        Run.of(GANGWAY.site().resolve("set-up").toString()).succeeds();
    }

    @ParameterizedTest
    @CsvSource({
        "gitweb.cgi, ?p=boat/.git;a=shortlog, Give the first order",
        "gitweb.cgi, ?p=boat/.git;a=commitdiff, hoist",
        "gitweb.cgi, /boat/.git/blob_plain/HEAD:/orders, hoist the sails",
        "gitweb.cgi, ?p=none, No such project",
        "awstats.pl, ?config=boat&year=2020&month=01&framename=mainright, /harbour.html",
        "awstats.pl, ?config=boat&year=2020&month=01&output=allhosts&lang=de, 192.0.2.7",
        "awstats.pl, ?config=boat&year=2020&month=01, frameset",
        "hgweb.cgi, /shortlog, Give the first order",
        "hgweb.cgi, /raw-file/tip/orders, hoist the sails",
        "hgweb.cgi, /rev/none, unknown revision",
    })
    void givesTheSamePage(String program, String rest, String expected) {
        String path = "/" + program + rest;
        assertThat(SITE.awaitWarm("/warm" + path, program)).endsWith("it is warm");

        String cold = timeless(GANGWAY.get("/cold" + path));

        assertThat(cold).contains(expected);
        assertThat(timeless(SITE.warm("/warm" + path))).isEqualTo(cold);
    }

    /** AWStats says when its page expires. */
    private static String timeless(Reply reply) {
        return WarmSite.comparable(reply).replaceAll("<meta http-equiv=\"expires\".*", "");
    }
}
