package dev.gangway.backend;

import static dev.gangway.testing.Folder.io;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Gunicorn;
import dev.gangway.testing.Load;
import dev.gangway.testing.Misbehaviour;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.PhpFpm;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Flask under gunicorn and PHP under php-fpm, unchanged, behind Gangway. */
class ApplicationsTest {
    private static final String FLASK =
            """
            import hashlib
            from flask import Flask, redirect, request, send_file, session

            app = Flask(__name__)
            app.secret_key = "test"

            @app.post("/flask/login")
            def login():
                session["user"] = request.form["user"]
                return redirect("/page")

            @app.get("/flask/me")
            def me():
                return "<b>" + session.get("user", "nobody") + "</b>"

            @app.put("/flask/upload")
            def upload():
                digest = hashlib.sha256()
                while piece := request.stream.read(1 << 20):
                    digest.update(piece)
                return digest.hexdigest()

            @app.get("/flask/file")
            def file():
                return send_file(request.args["name"])

            @app.post("/flask/refuse")
            def refuse():
                return "too much", 413

            @app.route("/tls/<kind>", methods=["GET", "POST"])
            def echo(kind):
                return kind.encode() + request.get_data()
            """;

    private static final String REPORT =
            """
            <?php
            foreach (['SCRIPT_NAME', 'PATH_INFO', 'REQUEST_URI', 'QUERY_STRING'] as $name) echo $_SERVER[$name] ?? '-', ' ';
            echo substr(__FILE__, strlen($_SERVER['DOCUMENT_ROOT']));
            """;

    private static final Folder FILES = new Folder()
            .write("www/index.php", REPORT)
            .write("www/a b/index.php", REPORT)
            .write("www/page.php", REPORT)
            .write("www/.hidden/page.php", REPORT)
            .write("www/picture.jpg", "<?php echo 'ran';")
            .write(
                    "www/chunks.php",
                    "<?php header('Transfer-Encoding: chunked'); echo \"5\\r\\nhello\\r\\n0\\r\\n\\r\\n\";")
            .write("www/relay.php", "<?php header('Transfer-Encoding: chunked'); echo 'face';")
            .write("www/length.php", "<?php header('Content-Length: five'); echo 'hello';")
            .write("outside.php", "<?php echo 'ran';")
            .write(
                    "www/form.php",
                    "<?php setcookie('a', '1'); setcookie('b', '2'); error_log('a note');"
                            + " echo $_POST['x'], ' ', md5_file($_FILES['f']['tmp_name']);")
            .write(
                    "www/server.php",
                    "<?php echo $_SERVER['HTTPS'], ' ', $_SERVER['SERVER_PORT'], ' ', $_SERVER['REMOTE_ADDR'], ' ',"
                            + " ini_get('precision'), ' ', strlen($_SERVER['HTTP_X_A'] . $_SERVER['HTTP_X_B']);");

    private static final int TLS_PORT = Server.freePort();
    private static final int NAMED_PORT = Server.freePort();

    static {
        Run.of(
                        "openssl",
                        "req",
                        "-x509",
                        "-newkey",
                        "ec",
                        "-pkeyopt",
                        "ec_paramgen_curve:P-256",
                        "-nodes",
                        "-subj",
                        "/CN=localhost",
                        "-addext",
                        "subjectAltName=DNS:localhost",
                        "-keyout",
                        FILES.resolve("key.pem").toString(),
                        "-out",
                        FILES.resolve("cert.pem").toString())
                .succeeds();
        io(() -> Files.createSymbolicLink(FILES.resolve("www/out.php"), FILES.resolve("outside.php")));
        io(() -> Files.createSymbolicLink(FILES.resolve("www/picture.php"), FILES.resolve("www/picture.jpg")));
    }

    @RegisterExtension
    static final Gunicorn PLAIN = new Gunicorn(FLASK);

    @RegisterExtension
    static final Gunicorn SECURE = new Gunicorn(
            FLASK,
            "--bind=127.0.0.1:" + TLS_PORT,
            "--threads=2",
            "--certfile=" + FILES.resolve("cert.pem"),
            "--keyfile=" + FILES.resolve("key.pem"));

    @RegisterExtension
    static final PhpFpm PHP = new PhpFpm();

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    """
            route = [
              { path = "/page", page = "layout" },
              { path = "/flask", backend = "flask", cache = false },
              { path = "/tls/trusted", backend = "trusted" },
              { path = "/tls/unknown", backend = "unknown" },
              { path = "/tls/misnamed", backend = "misnamed" },
              { path = "/tls/named", backend = "named" },
                        { path = "/", backend = "files" },
              { path = "/", host = "front.test", backend = "front" },
            ]
            [listen]
            http = 0
            fastcgi = 0
            [limits]
            request-head = "256KiB"
            [backend]
            flask.http = "%1$s"
            trusted = { http = "https://localhost:%2$d", ca-file = "%3$s/cert.pem" }
            unknown = { http = "https://localhost:%2$d" }
            misnamed = { http = "https://127.0.0.1:%2$d", ca-file = "%3$s/cert.pem" }
            named = { http = "https://localhost:%5$d", ca-file = "%3$s/cert.pem" }
                    files = { fastcgi = "%4$s", root = "%3$s/www" }
            front = { fastcgi = "%4$s", script = "%3$s/www/index.php" }
            [porthole.me]
            backend = "flask"
            url = "/flask/me"
            """
                            .formatted(PLAIN.address(), TLS_PORT, FILES.path(), PHP.address(), NAMED_PORT))
            .with("portholes/layout.html", "<p><pgi-include pgi-name=\"me\"/></p>");

    @AfterAll
    static void removeFiles() {
        FILES.close();
    }

    @Test
    void flaskLogsInWithItsOwnCookieAndIsAPorthole() {
        Client visitor = GANGWAY.client();
        assertThat(visitor.post("/flask/login", "user=ada").header("Location")).isEqualTo("/page");
        assertThat(visitor.get("/flask/me").ok()).isEqualTo("<b>ada</b>");
        assertThat(visitor.get("/page").ok()).isEqualTo("<p><b>ada</b></p>");
        assertThat(GANGWAY.get("/page").ok()).isEqualTo("<p><b>nobody</b></p>");
    }

    @Test
    void flaskTakesAHundredMegabytes() throws Exception {
        byte[] body = new byte[100_000_000];
        new SplittableRandom(1).nextBytes(body);
        assertThat(GANGWAY.client().send("PUT", "/flask/upload", body).ok())
                .isEqualTo(HexFormat.of()
                        .formatHex(MessageDigest.getInstance("SHA-256").digest(body)));
    }

    @Test
    void aRefusalThatDoesNotWaitForTheUploadReachesTheVisitor() {
        Reply reply = GANGWAY.client().send("POST", "/flask/refuse", new byte[8 << 20]);
        assertThat(reply.status()).isEqualTo(413);
        assertThat(reply.text()).isEqualTo("too much");
    }

    @Test
    void httpsNeedsATrustedCertificateForItsName() {
        String large = "x".repeat(500_000);
        assertThat(GANGWAY.get("/tls/trusted").ok()).isEqualTo("trusted");
        assertThat(GANGWAY.client().post("/tls/trusted", large).ok()).isEqualTo("trusted" + large);
        for (String name : List.of("unknown", "misnamed")) {
            assertThat(GANGWAY.get("/tls/" + name).status()).isEqualTo(502);
            GANGWAY.awaitLog("backend " + name + " (https://", "certificate for this name");
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            front.test | /blog/1?a=b%20c     | /index.php - /blog/1?a=b%20c a=b%20c /index.php
            front.test | /page.php           | /index.php - /page.php  /index.php
            front.test | /index.php/x%20y    | /index.php /x y /index.php/x%20y  /index.php
            files.test | /                   | /index.php - /  /index.php
            files.test | /page.php/more.php  | /page.php /more.php /page.php/more.php  /page.php
            files.test | /a%20b/             | /a b/index.php - /a%20b/  /a b/index.php
            files.test | /pretty/url         | /index.php - /pretty/url  /index.php
            files.test | /picture.jpg        | /index.php - /picture.jpg  /index.php
            """)
    void phpRunsTheScriptThatNginxWould(String host, String target, String expected) {
        assertThat(GANGWAY.get(target, "Host: " + host).ok()).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/picture.jpg/x.php",
                "/picture.php",
                "/out.php",
                "/../outside.php",
                "/%2e%2e/outside.php",
                "/picture.jpg%00.php",
                "/.hidden/page.php",
                "/missing.php"
            })
    void noOtherFileIsRun(String target) {
        assertThat(GANGWAY.get(target).status()).isIn(400, 404);
    }

    @Test
    void aNameWithoutADotIsToldToTheServer() {
        String servers =
                """
        server { listen 127.0.0.1:%1$d ssl default_server; ssl_reject_handshake on; }
        server {
            listen 127.0.0.1:%1$d ssl;
            server_name localhost;
            ssl_certificate %2$s/cert.pem;
            ssl_certificate_key %2$s/key.pem;
            return 200 $ssl_server_name;
        }
        """;
        try (Nginx nginx = new Nginx(servers.formatted(NAMED_PORT, FILES.path()), "")) {
            assertThat(GANGWAY.get("/tls/named", "Host: localhost").ok())
                    .as(nginx.log())
                    .isEqualTo("localhost");
        }
    }

    @Test
    void aResumedDownloadFromFlaskIsNeverCorrupt() throws IOException {
        String text = "0123456789".repeat(1000);
        byte[] packed = Misbehaviour.gzip(text).getBytes(ISO_8859_1);
        String archive = "/flask/file?name=" + Files.write(FILES.resolve("x.tar.gz"), packed);
        String page = "/flask/file?name=" + Files.write(FILES.resolve("x.txt.gz"), packed);

        assertThat(GANGWAY.get(archive).bytes()).isEqualTo(packed);
        assertThat(GANGWAY.get(archive, "Range: bytes=20-").bytes())
                .isEqualTo(Arrays.copyOfRange(packed, 20, packed.length));
        assertThat(GANGWAY.get(archive, "Range: bytes=5000-").status()).isEqualTo(416);
        assertThat(GANGWAY.get(page).ok()).isEqualTo(text);
        assertThat(GANGWAY.get(page, "Range: bytes=20-").ok()).isEqualTo(text);
        assertThat(GANGWAY.get(page, "Range: bytes=5000-").ok()).isEqualTo(text);
    }

    @Test
    void behindTryFilesPhpSeesTheVisitorsUrl() {
        String locations =
                """
        root %s/www;
        index index.php;
        location / { try_files $uri $uri/ /index.php?$args; }
        location ~ \\.php$ { include /etc/nginx/fastcgi_params; fastcgi_pass 127.0.0.1:%d; }
        """;
        try (Nginx nginx = new Nginx("", locations.formatted(FILES.path(), GANGWAY.port("fastcgi")))) {
            assertThat(nginx.get("/hello%2Fworld/?p=1").ok())
                    .isEqualTo("/index.php - /hello%2Fworld/?p=1 p=1 /index.php");
            assertThat(nginx.get("/a%20b/").ok()).isEqualTo("/a b/index.php - /a%20b/  /a b/index.php");
        }
    }

    @Test
    void aFolderGetsItsSlash() {
        assertThat(GANGWAY.get("/a%20b?x=1").header("Location")).isEqualTo("/a%20b/?x=1");
    }

    @Test
    void phpTakesAFormSetsCookiesAndLogs() throws Exception {
        String file = "0123456789".repeat(100_000);
        String form = "--e\r\nContent-Disposition: form-data; name=x\r\n\r\nfield\r\n"
                + "--e\r\nContent-Disposition: form-data; name=f; filename=f\r\n\r\n" + file + "\r\n--e--\r\n";
        Reply reply = GANGWAY.client()
                .send("POST", "/form.php", form.getBytes(UTF_8), "Content-Type: multipart/form-data; boundary=e");

        assertThat(reply.ok())
                .isEqualTo("field "
                        + HexFormat.of()
                                .formatHex(MessageDigest.getInstance("MD5").digest(file.getBytes(UTF_8))));
        assertThat(reply.headers("Set-Cookie")).containsExactly("a=1", "b=2");
        GANGWAY.awaitLog("backend files", "a note");
    }

    @Test
    void phpMayFrameItsBodyAsACgiProgramMay() {
        assertThat(GANGWAY.get("/chunks.php").ok()).isEqualTo("hello");
        assertThat(GANGWAY.get("/relay.php").ok()).isEqualTo("face");
        assertThat(GANGWAY.get("/length.php").ok()).isEqualTo("hello");
        GANGWAY.awaitLog("backend files", "/length.php", "five", "is not one number");
    }

    @Test
    void phpSeesTheFrontEndsViewButNotItsOrders() {
        Map<String, String> variables = new HashMap<>(Map.of(
                "HTTPS",
                "on",
                "SERVER_PORT",
                "8443",
                "REMOTE_ADDR",
                "203.0.113.5",
                "PHP_VALUE",
                "precision=3",
                "HTTP_X_A",
                "a".repeat(40_000),
                "HTTP_X_B",
                "b".repeat(40_000)));
        assertThat(GANGWAY.getByFastCgi("/server.php", variables)).endsWith("on 8443 203.0.113.5 14 80000");

        variables.put("HTTP_X_A", "a\r\nX-Split: 1");
        assertThat(GANGWAY.getByFastCgi("/server.php", variables)).startsWith("Status: 400");
    }

    @Test
    void moreVisitorsThanPhpHasWorkersAreAllServed() {
        Runnable visit = () -> GANGWAY.get("/page.php").ok();
        try (Load load = new Load(visit, visit, visit, visit, visit, visit)) {
            load.awaitMore();
        }
    }
}
