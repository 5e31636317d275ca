package dev.gangway.cgi;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Manual;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Debian's DokuWiki, by the manual's recipe. Only its settings and its data are the test's own. */
class DokuWikiTest {
    private static final Path PACKAGE = Path.of("/usr/share/dokuwiki");
    private static final Folder OWN = new Folder();

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway("listen.http = 0\nlog.access = 'off'\n"
            + new Manual("guides/recipes.md").block("DokuWiki", "toml")
            + "env = { PHP_INI_SCAN_DIR = ':" + OWN.path() + "' }\n");

    @BeforeAll
    static void makeWiki() {
        String md5OfSecret = "5ebe2294ecd0e0f08eab7690d2a6ee69";
        OWN.write("own.ini", "auto_prepend_file = " + OWN.resolve("own.php") + "\nsession.save_path = " + OWN.path())
                .write("own.php", "<?php define('DOKU_CONF', '" + OWN.path() + "/');")
                .write(
                        "local.php",
                        "<?php $conf['useacl'] = 1; $conf['superuser'] = '@admin'; $conf['updatecheck'] = 0;"
                                + " $conf['dnslookups'] = 0; $conf['savedir'] = '" + OWN.resolve("data") + "';")
                .write("acl.auth.php", "* @ALL 1\n* @user 8\n")
                .write("users.auth.php", "editor:" + md5OfSecret + ":The Editor:editor@example.org:admin,user\n")
                .write("data/pages/start.txt", "====== Welcome ======\n:-) [[wp>Wiki]] {{picture.png}}\n")
                .write(
                        "data/media/picture.png",
                        Folder.io(() -> Files.readAllBytes(PACKAGE.resolve("lib/images/error.png"))));
        Stream.of("attic", "cache", "index", "locks", "log", "media_attic", "media_meta", "meta", "tmp")
                .forEach(name -> OWN.write("data/" + name + "/.keep", ""));
    }

    @AfterAll
    static void removeFiles() {
        OWN.close();
    }

    @Test
    void pageComesWithEverythingThatItRefersTo() {
        assertThat(GANGWAY.get("/wiki").header("Location")).isEqualTo("/wiki/");
        assertThat(GANGWAY.get("/wiki/").header("Location")).contains("doku.php");
        String page = GANGWAY.get("/wiki/doku.php").ok();
        Set<String> parts = new TreeSet<>(find("(?:src|<link[^>]* href)=\"(/wiki/[^\"]+)", page));
        String styles = GANGWAY.get(
                        find("href=\"(/wiki/lib/exe/css.php[^\"]*)", page).get(0))
                .ok();
        parts.addAll(find("url\\([\"']?(/wiki/lib/(?:tpl|images)/[^)\"']*)", styles));

        assertThat(page).contains("Welcome");
        assertThat(parts)
                .contains("/wiki/lib/tpl/dokuwiki/images/logo.png", "/wiki/lib/exe/fetch.php?media=picture.png");
        assertThat(parts)
                .allSatisfy(
                        part -> assertThat(GANGWAY.get(part).status()).as(part).isEqualTo(200));
    }

    @Test
    void editorLogsInAndSavesAPage() {
        Client editor = GANGWAY.client();
        assertThat(editor.post("/wiki/doku.php", "do=login&u=editor&p=wrong").text())
                .doesNotContain("The Editor");
        assertThat(editor.post("/wiki/doku.php", "do=login&u=editor&p=secret").status())
                .isEqualTo(302);
        String token = find(
                        "name=\"sectok\" value=\"(\\w+)",
                        editor.get("/wiki/doku.php?id=new&do=edit").ok())
                .get(0);

        editor.post("/wiki/doku.php", "id=new&do=save&wikitext=Fresh+words&sectok=" + token);

        assertThat(GANGWAY.get("/wiki/doku.php?id=new").ok())
                .contains("Fresh words")
                .doesNotContain("The Editor");
        assertThat(editor.get("/wiki/doku.php?do=admin").ok()).contains("The Editor", "User Manager");
    }

    /** One file of each kind from each of the top folders. */
    @Test
    void noFileButAnImageIsServed() {
        Map<String, String> samples = new TreeMap<>();
        for (String file : Run.of("find", "-L", PACKAGE.toString(), "-type", "f", "-printf", "%P\\n")
                .out()
                .lines()
                .toList()) {
            samples.putIfAbsent(file.replaceFirst("^(lib/\\w+/|\\w+/)?.*?([^./]*)$", "$1$2"), file);
        }

        assertThat(samples).containsKeys("bin/php", "inc/txt", "lib/tpl/ini", "lib/plugins/php", "VERSION");
        for (String file : samples.values()) {
            Reply reply = GANGWAY.get("/wiki/" + file);
            if (file.matches("(bin|inc|vendor)/.*") || !file.matches(".*\\.(php|png|gif|svg|ico)")) {
                assertThat(reply.status()).as(file).isIn(403, 404);
            }
            assertThat(reply.text()).as(file).doesNotContain("<?php");
        }
        assertThat(GANGWAY.get("/wiki/install.php").status()).isEqualTo(404);
        assertThat(GANGWAY.get("/wiki/lib/tpl/%2e%2e/%2e%2e/data/pages/wiki/syntax.txt")
                        .status())
                .isEqualTo(404);
    }

    private static List<String> find(String regex, String text) {
        return Pattern.compile(regex)
                .matcher(text)
                .results()
                .map(found -> found.group(1).replace("&amp;", "&"))
                .toList();
    }
}
