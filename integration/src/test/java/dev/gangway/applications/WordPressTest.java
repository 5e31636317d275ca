package dev.gangway.applications;

import static dev.gangway.applications.RecipeSite.find;
import static dev.gangway.applications.RecipeSite.form;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Debian's WordPress, by the manual's recipe. Only its settings, its database and its {@code wp-content} are the test's own. */
class WordPressTest {
    private static final Path PACKAGE = Path.of("/usr/share/wordpress");

    private static final String CONFIG =
            """
            <?php
            define('DB_NAME', 'blog');
            define('DB_USER', 'root');
            define('DB_PASSWORD', '');
            define('DB_HOST', 'localhost:%s');
            define('WP_HOME', '%s');
            define('WP_SITEURL', WP_HOME);
            define('WP_CONTENT_DIR', '%s');
            // WordPress calls no other host, and runs no jobs.
            define('WP_HTTP_BLOCK_EXTERNAL', true);
            define('DISABLE_WP_CRON', true);
            $table_prefix = 'wp_';
            require ABSPATH . 'wp-settings.php';
            """;

    private static final String INSTALL =
            """
            <?php
            define('WP_INSTALLING', true);
            function wp_new_blog_notification() {}
            require __DIR__ . '/first.php';
            require ABSPATH . 'wp-load.php';
            require ABSPATH . 'wp-admin/includes/upgrade.php';
            add_filter('pre_http_request', fn() => new WP_Error('offline'));
            wp_install('Harbour', 'chief', 'chief@example.org', true, '', 'chiefs-password');
            $wp_rewrite->set_permalink_structure('/%postname%/');
            flush_rewrite_rules(false);
            foreach (['comments_notify', 'moderation_notify', 'show_avatars', 'default_pingback_flag'] as $option) {
                update_option($option, 0);
            }
            foreach (['shared', 'edited', 'discussed', 'locked'] as $name) {
                $password = $name == 'locked' ? 'sesame' : '';
                wp_insert_post(['post_title' => $name, 'post_content' => "The $name text.", 'post_status' => 'publish', 'post_password' => $password]);
            }
            """;

    private static final Folder OWN = new Folder();
    private static MariaDb database;
    private static RecipeSite site;
    private static Client chief;
    private static String nonce;

    /** Debian's wp-config.php reads only /etc, so WordPress is told that its top is a folder of links with another such file. */
    @BeforeAll
    static void install() {
        database = new MariaDb("blog");
        Run.of("cp", "-R", "/var/lib/wordpress", OWN.resolve("var").toString()).succeeds();
        OWN.write("first.php", "<?php define('ABSPATH', __DIR__ . '/top/');").write("install.php", INSTALL);
        site = new RecipeSite(
                "WordPress",
                "/var/lib/wordpress",
                OWN.resolve("var"),
                "php_admin_value[auto_prepend_file] = " + OWN.resolve("first.php"));
        OWN.write(
                "top/wp-config.php", CONFIG.formatted(database.socket(), site.url(""), OWN.resolve("var/wp-content")));
        for (String name : List.of("wp-admin", "wp-includes", "wp-load.php", "wp-settings.php")) {
            Folder.io(() -> Files.createSymbolicLink(OWN.resolve("top/" + name), PACKAGE.resolve(name)));
        }
        Run.of("php", OWN.resolve("install.php").toString()).succeeds();
        chief = logIn();
        nonce = "X-WP-Nonce: "
                + chief.get("/wp-admin/admin-ajax.php?action=rest-nonce").ok();
    }

    @AfterAll
    static void stop() throws Exception {
        for (AutoCloseable part : Arrays.asList(site, database, OWN)) {
            if (part != null) {
                part.close();
            }
        }
    }

    private static Client logIn() {
        Client visitor = site.nginx.client();
        visitor.get("/wp-login.php").ok();
        Reply reply = visitor.post("/wp-login.php", form("log", "chief", "pwd", "chiefs-password", "testcookie", "1"));
        assertThat(reply.header("Location")).as("%s", reply).endsWith("/wp-admin/");
        return visitor;
    }

    private static String idOf(String name) {
        return find(
                "\"id\":(\\d+)", chief.get("/wp-json/wp/v2/posts?slug=" + name).ok());
    }

    @Test
    void strangersShareOneCopyOfAWholePage() {
        assertThat(site.shared("/shared/")).contains("The shared text.");
        assertThat(site.asStranger("/shared/?utm_source=mail").header("Cache-Status"))
                .startsWith("gangway; hit");
        assertThat(site.asStranger("/shared").header("Location")).isEqualTo(site.url("/shared/"));
        site.assertWhole(site.nginx.client(), site.shared("/"));
        site.asStranger("/wp-content/themes/twentytwentythree/style.css").ok();
    }

    @Test
    void theAdminPagesWorkAndReachNoStranger() {
        site.shared("/sample-page/");
        assertThat(chief.get("/sample-page/").ok()).contains("Howdy");
        assertThat(chief.get("/hello-world/").ok()).contains("Howdy");
        assertThat(site.shared("/hello-world/")).doesNotContain("Howdy");

        String profile = chief.get("/wp-admin/profile.php").ok();
        assertThat(profile).contains("chief@example.org");
        site.assertWhole(chief, profile);
        site.assertWhole(chief, chief.get("/wp-admin/upload.php").ok());
        assertThat(site.asStranger("/wp-admin/profile.php").header("Location")).contains("/wp-login.php");
        assertThat(chief.get("/wp-json/wp/v2/users/me?context=edit", nonce).ok())
                .contains("chief@example.org");
        assertThat(site.asStranger("/wp-json/wp/v2/users/me?context=edit").status())
                .isEqualTo(401);
    }

    @Test
    void anUploadIsServedAndNoSourceIs() {
        byte[] picture = Folder.io(() -> Files.readAllBytes(PACKAGE.resolve("wp-includes/images/w-logo-blue.png")));
        Reply made = chief.send(
                "POST",
                "/wp-json/wp/v2/media",
                picture,
                nonce,
                "Content-Type: image/png",
                "Content-Disposition: attachment; filename=logo.png");
        String path = find("(/wp-content/uploads/[\\d/]*logo.png)", made.text().replace("\\/", "/"));
        assertThat(site.asStranger(path).bytes()).isEqualTo(picture);

        OWN.write("var/wp-content/old.php.bak", "password");
        for (String source :
                List.of("/wp-content/old.php.bak", "/wp-content/index.php", "/wp-includes/version.php", "/.htaccess")) {
            assertThat(site.asStranger(source).text()).as(source).doesNotContain("<?php", "password", "Rewrite");
        }
    }

    @Test
    void anEditShowsToItsAuthorAtOnceAndToStrangersAfterAPurge() {
        site.shared("/edited/");
        String post = "/wp-json/wp/v2/posts/" + idOf("edited");
        chief.post(post, form("content", "The second text."), nonce).ok();
        assertThat(chief.get("/edited/").ok()).contains("The second text.");
        assertThat(site.shared("/edited/")).contains("The edited text.");

        Run.gangway("purge", site.gangway.site().path(), "--url", site.url("/edited/"))
                .succeeds();
        assertThat(site.shared("/edited/")).contains("The second text.");

        chief.post(post, form("content", "The third text."), nonce).ok();
        site.nginx.client().send("PURGE", "/.*", null, "X-Purge-Method: regex").ok();
        assertThat(site.shared("/edited/")).contains("The third text.");
    }

    @Test
    void aCommentersAddressIsTheirOwnEvenIfItsCookieIsForgotten() {
        site.shared("/discussed/");
        Client ann = site.nginx.client();
        String id = idOf("discussed");
        Reply sent = ann.post(
                "/wp-comments-post.php",
                form(
                        "comment_post_ID",
                        id,
                        "author",
                        "Ann",
                        "email",
                        "ann@example.org",
                        "comment",
                        "Held for now.",
                        "wp-comment-cookies-consent",
                        "yes"));
        assertThat(sent.status()).as("%s", sent).isEqualTo(302);
        assertThat(ann.get("/discussed/").ok()).contains("ann@example.org", "Held for now.");
        assertThat(site.shared("/discussed/")).doesNotContain("ann@example.org", "Held for now.");

        chief.post("/wp-comments-post.php", form("comment_post_ID", id, "comment", "Shown at once."));
        assertThat(site.shared("/discussed/")).contains("Shown at once.");

        site.without(List.of("comment_author_*"), () -> {
            assertThat(ann.get("/discussed/").header("Cache-Status")).endsWith("stored");
            assertThat(site.shared("/discussed/")).doesNotContain("ann@example.org", "Held for now.");
        });
    }

    @Test
    void aProtectedPostAndALoginLeakNothingEvenIfTheirCookiesAreForgotten() {
        Client reader = site.nginx.client();
        reader.post(
                "/wp-login.php?action=postpass", form("post_password", "sesame"), "Referer: " + site.url("/locked/"));
        assertThat(reader.get("/locked/").ok()).contains("The locked text.");
        assertThat(site.shared("/locked/")).doesNotContain("The locked text.");

        site.without(List.of("wp-postpass_*", "wordpress_*"), () -> {
            assertThat(reader.get("/locked/").ok() + site.asStranger("/locked/").ok())
                    .doesNotContain("The locked text.");
            assertThat(chief.get("/shared/").ok() + site.shared("/shared/")).doesNotContain("Howdy");
        });
    }
}
