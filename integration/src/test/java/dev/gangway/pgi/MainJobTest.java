package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.include;
import static dev.gangway.pgi.Pages.python;
import static dev.gangway.pgi.Pages.shell;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.JFastCgi;
import dev.gangway.testing.Manual;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Run;
import org.junit.jupiter.api.Test;

/** The whole spine at once: a front end, FastCGI, Felix, and portholes of every kind in one page. */
class MainJobTest {
    @Test
    void nginxAndJFastCgiGetOneAssembledPage() {
        try (Gangway gangway = new Gangway("")) {
            Folder site = gangway.site();
            Run.of(
                            "git",
                            "init",
                            "--quiet",
                            "--bare",
                            site.resolve("git/harbour.git").toString())
                    .succeeds();
            String gitweb = new Manual("guides/cgi-in-a-page.md")
                    .block("The example", "toml")
                    .replace("/etc/", site.path() + "/");
            gangway.with("gangway.toml", "[listen]\nfastcgi = [0, \"unix:fcgi.sock\"]\n" + gitweb)
                    .with(
                            "gitweb.conf",
                            "$site_name = 'Harbour'; $projectroot = '" + site.resolve("git")
                                    + "'; @stylesheets = ('/static/gitweb.css');")
                    .with(
                            "portholes/layout.html",
                            "<html><head><pgi-head/></head><body>" + include("counter", "r-main", "crashes")
                                    + "</body></html>")
                    .with("portholes/counter", python("response.html('process {} answer {}', os.getpid(), runs)"))
                    .with("portholes/crashes", shell("wide", "block; kill -SEGV $$"))
                    .start();

            String location = "location / { include /etc/nginx/fastcgi_params; fastcgi_pass unix:"
                    + site.resolve("fcgi.sock") + "; }";
            try (Nginx nginx = new Nginx("", location)) {
                String page = nginx.get("/git").ok();
                String head = page.substring(0, page.indexOf("</head>"));
                String body = page.substring(head.length());
                assertThat(head)
                        .contains(
                                "<title>Harbour</title>",
                                "<link rel=\"stylesheet\" type=\"text/css\" href=\"/static/gitweb.css\"/>");
                assertThat(body)
                        .containsPattern("<body>process \\d+ answer 1\\|")
                        .contains("href=\"/git?p=harbour.git;a=summary\"")
                        .endsWith("|no crashes</body></html>")
                        .containsOnlyOnce("<body")
                        .doesNotContain("gitweb.css", "<!DOCTYPE", "]>");
                gangway.awaitLog("porthole crashes", "killed by signal 11");

                assertThat(nginx.get("/git").ok()).isEqualTo(page.replace("answer 1", "answer 2"));
                assertThat(new JFastCgi(gangway.port("fastcgi")).get("/git").ok())
                        .isEqualTo(page.replace("answer 1", "answer 3"));
            }
        }
    }
}
