package dev.gangway.store;

import dev.gangway.testing.Gangway;

/** A site that shows and changes what is stored, as its query says, and has one cached page. */
public final class Desk {
    private Desk() {}

    public static Gangway with(String moreSettings) {
        return new Gangway(
                        """
                        listen = { http = 0, fastcgi = 0, admin = 0 }
                        route = [{ path = "/", page = "desk" }, { path = "/news", page = "news" }]
                        porthole.news.sales = ["g-view; vary=none; last-checked=1h; x-tag=news"]
                        """
                                + moreSettings)
                .with(
                        "portholes/news.cgi",
                        """
                        #!/bin/sh
                        printf 'Content-Type: text/html\\n\\n'
                        cat /proc/sys/kernel/random/uuid
                        """)
                .with(
                        "portholes/desk",
                        """
                        #!/usr/bin/env python3
                        from porthole import Refused, serve

                        def desk(request, response):
                            query = request.query
                            if "add" in query:
                                response.header("Preferon-Add", query["add"])
                            if "purge" in query:
                                response.header("X-Purge", query["purge"])
                            try:
                                for name, scope in ("note", "scope-session"), ("motd", "scope-global"):
                                    if query.get(name):
                                        request.set_telegram(f"{scope} {name}", query[name])
                                    if name in query:
                                        response.html("{}={} ", name, request.telegram(f"{scope} {name}"))
                            except Refused:
                                response.html("refused ")
                            response.html("[{}]", " ".join(request.preferons))

                        serve(desk)
                        """);
    }
}
