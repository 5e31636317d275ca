package dev.gangway.backend;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Apache;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Gunicorn;
import dev.gangway.testing.PhpFpm;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One small application, in Flask and in PHP, visited through Apache's mod_proxy_ajp. */
class BehindAjpTest {
    private static final String FLASK =
            """
            import uuid
            from flask import Flask, request

            app = Flask(__name__)

            @app.route("/flask/echo/<name>", methods=["GET", "POST"])
            def echo(name):
                seen = [request.method, name, request.query_string.decode(), request.host, request.get_data(as_text=True)]
                return "|".join(seen)

            @app.get("/flask/kept")
            def kept():
                return uuid.uuid4().hex, {"Cache-Control": "max-age=3600", "ETag": '"1"'}

            @app.get("/flask/page")
            def page():
                return '<esi:include src="kept"/> <esi:include src="echo/part"/>', {"Surrogate-Control": 'content="ESI/1.0"'}
            """;
    private static final String PHP =
            """
            <?php
            $name = rawurldecode(basename(parse_url($_SERVER['REQUEST_URI'], PHP_URL_PATH)));
            if ($name == 'kept') {
                header('Cache-Control: max-age=3600');
                header('ETag: "1"');
                echo bin2hex(random_bytes(16));
            } elseif ($name == 'page') {
                header('Surrogate-Control: content="ESI/1.0"');
                echo '<esi:include src="kept"/> <esi:include src="echo/part"/>';
            } else {
                $seen = [$_SERVER['REQUEST_METHOD'], $name, $_SERVER['QUERY_STRING'], $_SERVER['HTTP_HOST']];
                $text = implode('|', $seen) . '|' . file_get_contents('php://input');
                header('Content-Length: ' . strlen($text));
                echo $text;
            }
            """;
    private static final String HOST = "Host: shop.test";

    /** It takes several of AJP's packets, each way. */
    private static final String UPLOAD = "0123456789".repeat(30_000);

    @RegisterExtension
    static final Gunicorn GUNICORN = new Gunicorn(FLASK);

    @RegisterExtension
    static final PhpFpm FPM = new PhpFpm();

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    """
                    listen.ajp = 0
                    ajp.secret = "a secret"
                    route = [{ path = "/flask", backend = "flask" }, { path = "/php", backend = "php" }]
                    backend.flask.http = "%s"
                    backend.php = { fastcgi = "%s", script = "index.php" }
                    """
                            .formatted(GUNICORN.address(), FPM.address()))
            .with("index.php", PHP)
            .with("upload", UPLOAD);

    private static Apache apache;

    @BeforeAll
    static void startApache() {
        apache = Apache.inFrontOf(GANGWAY, "ajp");
    }

    @AfterAll
    static void stopApache() {
        apache.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"/flask", "/php"})
    void aGetArrivesAsItWasSentAndAHeadGetsItsLength(String app) {
        String target = app + "/echo/a%20b%25?x=%26&y";
        assertThat(apache.get(target, HOST).ok()).isEqualTo("GET|a b%|x=%26&y|shop.test|");

        Reply head = apache.client().send("HEAD", target, null, HOST);
        assertThat(head.status()).isEqualTo(200);
        assertThat(head.header("Content-Length")).isEqualTo("" + "HEAD|a b%|x=%26&y|shop.test|".length());
    }

    @ParameterizedTest
    @ValueSource(strings = {"/flask", "/php"})
    void uploadsArriveWholeWithALengthOrInChunks(String app) {
        String type = "Content-Type: text/plain";
        String target = app + "/echo/up";
        assertThat(apache.client().send("POST", target, new byte[0], HOST, type).ok())
                .isEqualTo("POST|up||shop.test|");
        assertThat(apache.client()
                        .send("POST", target, UPLOAD.getBytes(UTF_8), HOST, type)
                        .ok())
                .isEqualTo("POST|up||shop.test|" + UPLOAD);

        String file = "@" + GANGWAY.site().resolve("upload");
        String url = apache.client().url(target);
        Run chunked =
                Run.of("curl", "-sSf", "-H" + HOST, "-H" + type, "-HTransfer-Encoding: chunked", "-d" + file, url);
        assertThat(chunked.succeeds().out()).isEqualTo("POST|up||shop.test|" + UPLOAD);
    }

    @ParameterizedTest
    @ValueSource(strings = {"/flask", "/php"})
    void aResponseIsKeptAndIncluded(String app) {
        String kept = apache.get(app + "/kept", HOST).ok();

        Reply hit = apache.get(app + "/kept", HOST);
        assertThat(hit.ok()).hasSize(32).isEqualTo(kept);
        assertThat(hit.header("Cache-Status")).startsWith("gangway; hit");
        assertThat(apache.get(app + "/kept", HOST, "If-None-Match: \"1\"").status())
                .isEqualTo(304);
        assertThat(apache.get(app + "/page", HOST).ok()).isEqualTo(kept + " GET|part||shop.test|");
    }
}
