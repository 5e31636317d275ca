package dev.gangway.caching;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.PhpFpm;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A Symfony application that knows nothing of Gangway, under php-fpm and behind nginx. Each shared part shows a new random word whenever
 * it is made. Had Symfony rendered the fragments inline, a cached shell would show one visitor's name to the next.
 */
class SymfonyTest {
    private static final String APPLICATION =
            """
            <?php
            require 'Symfony/Bundle/FrameworkBundle/autoload.php';
            require 'Symfony/Bundle/TwigBundle/autoload.php';

            use Symfony\\Bundle\\{FrameworkBundle, TwigBundle};
            use Symfony\\Component\\HttpFoundation\\{RedirectResponse, Request, Response};

            class Shop extends Symfony\\Component\\HttpKernel\\Kernel
            {
                use FrameworkBundle\\Kernel\\MicroKernelTrait;

                public function registerBundles(): iterable
                {
                    return [new FrameworkBundle\\FrameworkBundle(), new TwigBundle\\TwigBundle()];
                }

                protected function configureContainer($container): void
                {
                    $container->extension('framework', [
                        'secret' => 'test', 'esi' => true, 'ssi' => true, 'fragments' => true,
                        'session' => ['save_path' => '%kernel.project_dir%/var/sessions', 'handler_id' => 'session.handler.native_file'],
                    ]);
                }

                protected function configureRoutes($routes): void
                {
                    $routes->add('login', '/login')->controller('kernel::login');
                    $routes->add('page', '/{template}/{sku}')->controller('kernel::page');
                }

                public function login(Request $request): Response
                {
                    $request->getSession()->set('user', $request->request->get('user'));
                    return new RedirectResponse('/');
                }

                public function page(string $template, string $sku, Twig\\Environment $twig): Response
                {
                    return self::shared($twig->render("$template.twig", ['sku' => $sku, 'made' => self::word()]), "page:$sku");
                }

                public function price(string $sku): Response
                {
                    return self::shared(self::word(), "Price:$sku");
                }

                public function visitor(Request $request): Response
                {
                    return new Response($request->getScheme() . ':' . $request->getSession()->get('user', 'nobody'));
                }

                private static function shared(string $text, string $tag): Response
                {
                    return (new Response($text, 200, ['X-Cache-Tags' => $tag]))->setSharedMaxAge(3600);
                }

                private static function word(): string
                {
                    return bin2hex(random_bytes(8));
                }
            }

            $kernel = new Shop('prod', false);
            $request = Request::createFromGlobals();
            $response = $kernel->handle($request);
            $response->send();
            $kernel->terminate($request, $response);
            """;

    private static final String TEMPLATE =
            "{{ made }} {{ render_%s(controller('kernel::price', {sku: sku})) }} {{ render_%s(controller('kernel::visitor')) }}";

    private static final Folder FILES = new Folder()
            .write("index.php", APPLICATION)
            .write("composer.json", "{}")
            .write("templates/esi.twig", TEMPLATE.formatted("esi", "esi"))
            .write("templates/ssi.twig", TEMPLATE.formatted("ssi", "ssi"))
            .write("templates/both.twig", TEMPLATE.formatted("esi", "ssi"))
            .write("templates/signed.twig", "{{ fragment_uri(controller('kernel::visitor')) | raw }}");

    private static final int TLS_PORT = Server.freePort();

    @RegisterExtension
    static final PhpFpm PHP = new PhpFpm();

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
            """
            listen.fastcgi = 0
            backend.shop = { fastcgi = "%s", script = "%s" }
            route = [{ path = "/", backend = "shop" }]
            purge.allow = ["127.0.0.1"]
            """
                    .formatted(PHP.address(), FILES.resolve("index.php")));

    private static Nginx nginx;

    private record Page(String shell, String price, String visitor) {
        static Page of(String text) {
            assertThat(text).matches("\\p{XDigit}{16} \\p{XDigit}{16} https?:\\w+");
            String[] words = text.split(" ", -1);
            return new Page(words[0], words[1], words[2]);
        }

        Page shownTo(String other) {
            return new Page(shell, price, other);
        }
    }

    @BeforeAll
    static void startNginx() {
        String request =
                "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=shop.test -keyout key.pem -out cert.pem";
        Run.of(new ProcessBuilder(request.split(" ", -1)).directory(FILES.path().toFile()))
                .succeeds();
        String tls = "listen 127.0.0.1:%d ssl; ssl_certificate %s/cert.pem; ssl_certificate_key %<s/key.pem;\n"
                .formatted(TLS_PORT, FILES.path());
        nginx = Nginx.with(port -> Run.gangway(
                        "front",
                        "nginx",
                        GANGWAY.site().path(),
                        "--listen=127.0.0.1:" + port,
                        "--to=" + GANGWAY.address("fastcgi"))
                .succeeds()
                .out()
                .replace("server_name _;", tls + "server_name _;"));
    }

    @AfterAll
    static void stopNginx() {
        try (FILES) {
            nginx.close();
        }
    }

    private static Client loggedIn(String user) {
        Client visitor = nginx.client();
        assertThat(visitor.post("/login", "user=" + user).status()).isEqualTo(302);
        return visitor;
    }

    /** The visitor names no port, as on port 443. */
    private static String overTls(String target, Client visitor) {
        return Run.of(
                        "curl",
                        "-sS",
                        "--fail-with-body",
                        "--noproxy",
                        "*",
                        "--cacert",
                        FILES.resolve("cert.pem").toString(),
                        "--connect-to",
                        "shop.test:443:127.0.0.1:" + TLS_PORT,
                        "--cookie",
                        "PHPSESSID=" + visitor.cookies().get("PHPSESSID"),
                        "https://shop.test" + target)
                .succeeds()
                .out();
    }

    @ParameterizedTest
    @ValueSource(strings = {"/esi/hat", "/ssi/hat", "/both/hat"})
    void theShellIsSharedAndEachVisitorHasAFragmentOfTheirOwn(String path) {
        Page first = Page.of(loggedIn("ann").get(path).ok());
        assertThat(first.visitor()).isEqualTo("http:ann");

        Reply second = loggedIn("bob").get(path);
        assertThat(Page.of(second.ok())).isEqualTo(first.shownTo("http:bob"));
        assertThat(second.header("Cache-Status")).startsWith("gangway; hit");
        assertThat(second.header("Cache-Control")).startsWith("private");
        assertThat(second.header("X-Cache-Tags") + second.header("Surrogate-Control"))
                .isEmpty();
        assertThat(Page.of(nginx.get(path).ok())).isEqualTo(first.shownTo("http:nobody"));
    }

    /** A signature covers the scheme, so neither page would work with the other's shell. */
    @ParameterizedTest
    @ValueSource(strings = {"/esi/cap", "/ssi/cap", "/both/cap"})
    void signedFragmentsWorkUnderHttpsToo(String path) {
        Client ann = loggedIn("ann");
        Page plain = Page.of(ann.get(path, "Host: shop.test").ok());
        Page secure = Page.of(overTls(path, ann));

        assertThat(plain.visitor() + " " + secure.visitor()).isEqualTo("http:ann https:ann");
        assertThat(secure.shell()).isNotEqualTo(plain.shell());
        assertThat(Page.of(overTls(path, loggedIn("bob")))).isEqualTo(secure.shownTo("https:bob"));
    }

    @Test
    void symfonyStillChecksItsSignatures() {
        String signed = nginx.get("/signed/url").ok();
        assertThat(signed).startsWith("/_fragment?_hash=");
        assertThat(nginx.get(signed).ok()).isEqualTo("http:nobody");
        assertThat(nginx.get(signed + "x").status()).isEqualTo(403);
    }

    /** The first is what FOSHttpCache sends to Symfony's own cache, and the second what it sends to Varnish. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '!',
            textBlock =
                    """
            boot ! PURGETAGS ! Price:boot               ! page:boot
            sock ! BAN       ! (^|,)(Price\\:sock)(,|$) ! (^|,)(other|page\\:sock)(,|$)
            """)
    void aPurgeByTagRenewsThatPartAlone(String sku, String method, String ofPrice, String ofShell) {
        Page before = Page.of(nginx.get("/both/" + sku).ok());

        nginx.client().send(method, "/", null, "X-Cache-Tags: " + ofPrice).ok();
        Page repriced = Page.of(nginx.get("/both/" + sku).ok());
        assertThat(repriced.shell()).isEqualTo(before.shell());
        assertThat(repriced.price()).isNotEqualTo(before.price());

        nginx.client().send(method, "/", null, "X-Cache-Tags: " + ofShell).ok();
        Page after = Page.of(nginx.get("/both/" + sku).ok());
        assertThat(after.shell()).isNotEqualTo(before.shell());
        assertThat(after.price()).isEqualTo(repriced.price());
    }
}
