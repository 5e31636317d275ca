package dev.gangway.console;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Jar;
import java.util.List;

/** A site with something for every page of the console to show, secrets and a hostile script among it. */
final class HarbourSite {
    static final String HOSTILE = "<img src=x onerror=alert(1)>${appRoot}";
    static final List<String> SECRETS = List.of("ajp-s3cret", "porthole-s3cret", "route-s3cret");
    static final List<String> PAGES = List.of(
            "gangway",
            "gangway-routes",
            "gangway-portholes",
            "gangway-cache",
            "gangway-misses",
            "gangway-inspector",
            "gangway-deployments");

    static final String SETTINGS =
            """
            listen = { http = 0, ajp = 0, admin = 0 }
            ajp.secret = "ajp-s3cret"
            log.access = "off"
            backend.shop.http = "127.0.0.1:1"
            route = [
              { path = "/", page = "layout", names = { r-main = "news" } },
              { path = "/mine", page = "mine" },
              { path = "/assets", files = "assets" },
              { path = "/cgi-bin", cgi = "cgi-bin", env = { TOKEN = "route-s3cret" } },
            ]
            porthole.news.sales = ["g-view; vary=kv(page); last-checked=1h; x-tag=news"]
            porthole.mine.sales = ["g-view; vary=pi,kv(*),x-env(HTTP_COOKIE),x-env(HTTP_ACCEPT_LANGUAGE); last-checked=1h"]
            porthole.tides.sales = ["g-view; vary=none; last-checked=1h"]
            porthole.weather.env = { API_KEY = "porthole-s3cret" }
            """;

    private HarbourSite() {}

    static Gangway create() {
        String script = "#!/bin/sh\nprintf 'Content-Type: text/html\\n\\n'\n";
        Gangway gangway = new Gangway(SETTINGS)
                .with("assets/site.css", "p {}")
                .with("cgi-bin/broken", "#!/bin/sh\necho nonsense\n")
                .with(
                        "portholes/layout.html",
                        """
                        <pgi-include pgi-name="r-main"/><pgi-include pgi-name="sidebar"/><pgi-include pgi-name="berths"/>
                        """)
                .with("portholes/sidebar.html", "<pgi-include pgi-name='tides'/><pgi-include pgi-name='weather'/>")
                .with("portholes/news.cgi", script + "echo \"news of $(cat /proc/sys/kernel/random/uuid)\"\n")
                .with("portholes/mine.cgi", script + "echo mine\n")
                .with("portholes/tides.cgi", script + "echo high\n")
                .with(
                        "portholes/weather.cgi",
                        "#!/bin/sh\n[ \"$QUERY_STRING\" = calm ] && exec printf 'Content-Type: text/html\\n\\ncalm'\necho '"
                                + HOSTILE + "' \"$API_KEY\" >&2\nexit 3\n");
        gangway.site()
                .write(
                        "deploy/berths-1.2.jar",
                        Jar.portlet("berths", "response.text(\"3 free\");").bytes())
                .write("deploy/<i>charts.jar", "PK");
        return gangway;
    }
}
