package dev.gangway.applications;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Folder;
import org.junit.jupiter.api.Test;

/** The manual's recipes for Drupal and Magento, before small programs that send the same headers and cookies. Each page has a new random word. */
class StandInsTest {
    private static final String DRUPAL =
            """
            <?php
            if ($_SERVER['REQUEST_METHOD'] == 'POST') setcookie('SESS1f', 'ann');
            header(isset($_COOKIE['SESS1f']) ? 'Cache-Control: must-revalidate, no-cache, private' : 'Cache-Control: max-age=3600, public');
            header('Vary: Cookie');
            header('Cache-Tags: node:1 node_list');
            echo $_COOKIE['SESS1f'] ?? 'stranger', ' ', bin2hex(random_bytes(8));
            """;

    private static final String MAGENTO =
            """
            <?php
            setcookie('PHPSESSID', $_COOKIE['PHPSESSID'] ?? 'basket');
            if (isset($_COOKIE['X-Magento-Vary'])) setcookie('X-Magento-Vary', $_COOKIE['X-Magento-Vary']);
            header('Cache-Control: max-age=86400, public, s-maxage=86400');
            if (str_starts_with($_SERVER['REQUEST_URI'], '/page_cache/block/esi/')) exit('menu');
            header('X-Magento-Tags: store,cat_p_1');
            echo "<esi:include src=\\"http://$_SERVER[HTTP_HOST]/page_cache/block/esi/\\" /> ", implode(',', $_COOKIE), ' ', bin2hex(random_bytes(8));
            """;

    @Test
    void drupal() {
        try (Folder web = new Folder()
                        .write("index.php", DRUPAL)
                        .write("core/a.css", "css")
                        .write("core/a.yml", "secret");
                RecipeSite site = new RecipeSite("Drupal", "/srv/drupal/web", web.path(), "")) {
            String page = site.shared("/node/1");
            Client ann = site.nginx.client();
            ann.post("/user/login", "").ok();
            assertThat(ann.get("/node/1").ok()).startsWith("ann ");
            assertThat(site.shared("/node/1")).isEqualTo(page).startsWith("stranger ");
            assertThat(site.asStranger("/core/a.css").ok()
                            + site.asStranger("/core/a.yml").status())
                    .isEqualTo("css403");

            site.gangway
                    .client()
                    .send("BAN", "/", null, "Cache-Tags: node:1|node:9")
                    .ok();
            assertThat(site.shared("/node/1")).isNotEqualTo(page);
        }
    }

    @Test
    void magento() {
        try (Folder pub = new Folder().write("index.php", MAGENTO);
                RecipeSite site = new RecipeSite("Magento", "/srv/magento/pub", pub.path(), "")) {
            Client buyer = site.nginx.client();
            String page = buyer.get("/hat.html").ok();
            assertThat(buyer.cookies()).isEmpty();
            assertThat(site.shared("/hat.html")).isEqualTo(page).startsWith("menu  ");
            String euro = site.nginx
                    .get("/hat.html", "Cookie: _ga=1; X-Magento-Vary=euro")
                    .ok();
            assertThat(site.nginx
                            .get("/hat.html", "Cookie: _ga=2; X-Magento-Vary=euro")
                            .ok())
                    .isEqualTo(euro)
                    .startsWith("menu euro ");
            Client customer = site.nginx.client();
            assertThat(customer.get("/customer/account/login/").ok()).startsWith("menu ");
            assertThat(customer.cookies()).isNotEmpty();
            buyer.post("/checkout/cart/add", "").ok();
            assertThat(buyer.get("/hat.html").ok()).startsWith("menu basket ");
            assertThat(site.shared("/hat.html")).isEqualTo(page);

            site.gangway
                    .client()
                    .send("PURGE", "/", null, "X-Magento-Tags-Pattern: ((^|,)cat_p_1(,|$))")
                    .ok();
            assertThat(site.shared("/hat.html")).isNotEqualTo(page);
        }
    }
}
