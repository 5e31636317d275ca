package dev.gangway.simulation.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Visitor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The manual's settings for Drupal and Magento, in front of stand-ins that send those applications' headers and purges. */
class RecipesTest {
    @RegisterExtension
    final Simulation site = new Simulation();

    /** Returns the first block of settings under a heading of the manual, with an address that the simulated network can reach. */
    private static String recipe(String heading) throws IOException {
        Path root = Files.isDirectory(Path.of("docs")) ? Path.of("") : Path.of("..");
        String page = Files.readString(root.resolve("docs/varnish.md"));
        int start = page.indexOf("```toml\n", page.indexOf("\n## " + heading + "\n")) + "```toml\n".length();
        return page.substring(start, page.indexOf("```", start)).replace("unix:/run/php/php-fpm.sock", "127.0.0.1:1");
    }

    @Test
    void drupal() throws IOException {
        site.start(recipe("Drupal"));
        site.origin("/node/1")
                .does(call -> call.answer(
                        call.number() + call.header("Cookie"),
                        call.header("Cookie").contains("SESS")
                                ? "Cache-Control: must-revalidate, no-cache, private"
                                : "Cache-Control: max-age=600, public",
                        "Expires: Sun, 19 Nov 1978 05:00:00 GMT",
                        "Vary: Cookie",
                        "Cache-Tags: config:system.site node:1 node_view"));
        site.origin("/user/login").answers(303, "", "Location: /user/2", "Set-Cookie: SSESS4f=ann; path=/");

        assertThat(site.get("/node/1", "Cookie: _ga=1").ok()).isEqualTo("1");
        Visitor editor = site.visitor();
        editor.post("/user/login", "name=ann");
        assertThat(editor.get("/node/1").ok()).isEqualTo("2SSESS4f=ann");
        assertThat(site.get("/node/1", "Cookie: _ga=2").ok()).isEqualTo("1");

        site.visitor().send("BAN", "/", "", "Cache-Tags: node:10|node_list").ok();
        assertThat(site.get("/node/1", "Cookie: _ga=3").ok()).isEqualTo("1");
        site.visitor().send("BAN", "/", "", "Cache-Tags: node:1|node_list").ok();
        assertThat(site.texts(2, "/node/1")).containsExactly("3", "3");
    }

    @Test
    void magento() throws IOException {
        site.start(recipe("Magento"));
        String day = "Cache-Control: max-age=86400, public, s-maxage=86400";
        String session = "Set-Cookie: PHPSESSID=new; path=/";
        String menu =
                "<esi:include src=\"http://localhost/page_cache/block/esi/blocks/%5B%22catalog.topnav%22%5D/\" />";
        site.origin("/page_cache/block/esi/blocks/[\"catalog.topnav\"]/")
                .answers("menu# ", day, session, "X-Magento-Tags: cat_c");
        site.origin("/hat.html")
                .does(call -> call.answer(
                        menu + call.number() + call.header("Cookie"),
                        day,
                        session,
                        "X-Magento-Tags: store,cat_p_1,FPC"));
        site.origin("/customer/account/login/")
                .answers(menu + "form", "Cache-Control: no-store", "Set-Cookie: PHPSESSID=ann");

        Reply first = site.get("/hat.html", "Cookie: _ga=1; form_key=a");
        assertThat(first.ok()).isEqualTo("menu1 1");
        assertThat(first.headers("Set-Cookie")).isEmpty();
        assertThat(site.get("/hat.html", "Cookie: _ga=2; form_key=b").ok()).isEqualTo("menu1 1");
        assertThat(site.get("/hat.html", "Cookie: X-Magento-Vary=de").ok()).isEqualTo("menu2 2X-Magento-Vary=de");

        Visitor customer = site.visitor();
        assertThat(customer.get("/customer/account/login/").ok()).endsWith(" form");
        assertThat(customer.cookies()).containsKey("PHPSESSID");
        assertThat(customer.get("/hat.html").ok()).contains(" 3PHPSESSID=");

        site.visitor()
                .send("PURGE", "/", "", "X-Magento-Tags-Pattern: ((^|,)cat_p_1(,|$))|((^|,)cat_p_2(,|$))")
                .ok();
        assertThat(site.texts(2, "/hat.html")).containsOnly("menu1 4");
        site.visitor().send("PURGE", "/", "", "X-Magento-Tags-Pattern: .*").ok();
        assertThat(site.get("/hat.html").ok()).endsWith(" 5").doesNotContain("menu1");
    }
}
