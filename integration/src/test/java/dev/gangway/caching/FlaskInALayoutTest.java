package dev.gangway.caching;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Gunicorn;
import dev.gangway.testing.Reply;
import java.util.SplittableRandom;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A Flask application under gunicorn, on a Unix socket, as the portholes of a layout. */
class FlaskInALayoutTest {
    private static final String APPLICATION =
            """
            import itertools, zlib
            from flask import Flask, redirect, request, session

            app = Flask(__name__)
            app.secret_key = "test"
            runs = itertools.count(1)

            def document(title, body):
                return f"<!doctype html><html><head><title>{title}</title></head><body>{body}</body></html>"

            @app.get("/shop/")
            def home():
                return document("Home", session.get("user", "nobody"))

            @app.post("/shop/login")
            def login():
                session["user"] = request.form["user"]
                return redirect("/shop/")

            @app.post("/shop/upload")
            def upload():
                size = checksum = 0
                while piece := request.stream.read(1 << 20):
                    size, checksum = size + len(piece), zlib.crc32(piece, checksum)
                return document("Thanks", f"{session['user']} {size} {checksum}")

            # It shows all that it knows of its visitor, and forgets to say private.
            @app.get("/offers/<sku>")
            def offer(sku):
                known = [request.headers.get(name) for name in ("Authorization", "Cookie", "User-Agent", "X-Forwarded-For")]
                return " ".join([sku, str(next(runs)), session.get("user", "nobody"), *filter(None, known), *request.args])
            """;

    @RegisterExtension
    static final Gunicorn FLASK = new Gunicorn(APPLICATION);

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    """
            listen.http = 0
            backend.flask.http = "%s"
            route = [
              { path = "/shop", page = "layout", names = { r-main = "shop" } },
              { path = "/sale", page = "sale", pass-authorization = true },
            ]
            [porthole]
            shop = { backend = "flask", timeout = "60s" }
            offer = { backend = "flask", url = "/offers/{sku}", sales = "g-view; vary=none; last-checked=1h" }
            """
                            .formatted(FLASK.address()))
            .with(
                    "portholes/layout.html",
                    "<head><pgi-head/></head><main><pgi-include pgi-name=r-main>down</pgi-include></main>")
            .with("portholes/sale.html", "<pgi-include pgi-name=offer sku=hat>down</pgi-include>");

    private static String page(String title, String main) {
        return "<head><title>" + title + "</title>\n</head><main>" + main + "</main>";
    }

    private static Client loggedIn(String user) {
        Client visitor = GANGWAY.client();
        Reply reply = visitor.post("/shop/login", "user=" + user);
        assertThat(reply.status() + " " + reply.header("Location")).isEqualTo("302 /shop/");
        return visitor;
    }

    @Test
    void itLogsInWithItsOwnCookie() {
        Client ann = loggedIn("ann");
        Client bob = loggedIn("bob");

        assertThat(ann.cookies()).containsOnlyKeys("session");
        assertThat(ann.get("/shop/").ok()).isEqualTo(page("Home", "ann"));
        assertThat(bob.get("/shop/").ok()).isEqualTo(page("Home", "bob"));
        assertThat(GANGWAY.get("/shop/").ok()).isEqualTo(page("Home", "nobody"));
        assertThat(ann.get("/shop/").header("Cache-Control")).startsWith("private");
    }

    @Test
    void itTakesAHundredMegabytes() {
        byte[] upload = new byte[100_000_000];
        new SplittableRandom(1).nextBytes(upload);
        CRC32 checksum = new CRC32();
        checksum.update(upload);

        Reply reply = loggedIn("ann").send("POST", "/shop/upload", upload, "Content-Type: application/octet-stream");
        assertThat(reply.ok()).isEqualTo(page("Thanks", "ann 100000000 " + checksum.getValue()));
    }

    @Test
    void underASalesLineItIsToldNothingThatCouldLeak() {
        Reply first = loggedIn("ann").get("/sale?secret", "Authorization: Bearer secret", "User-Agent: secret");

        assertThat(first.ok()).isEqualTo("hat 1 nobody 192.0.2.1");
        assertThat(loggedIn("bob").get("/sale").ok()).isEqualTo("hat 1 nobody 192.0.2.1");
        assertThat(GANGWAY.get("/sale").ok()).isEqualTo("hat 1 nobody 192.0.2.1");
    }
}
