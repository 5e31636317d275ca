package dev.gangway.applications;

import static dev.gangway.applications.RecipeSite.find;
import static dev.gangway.applications.RecipeSite.form;
import static dev.gangway.testing.Patience.eventually;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Debian's MediaWiki, by the manual's recipe. Only its settings and its copy of /var/lib/mediawiki are the test's own. */
class MediaWikiTest {
    private static final String PASSWORD = "the-chiefs-password";

    /** The last two keep MediaWiki from calling other hosts. */
    private static final String SETTINGS =
            """
            $wgEnableUploads = true;
            $wgUploadDirectory = __DIR__ . '/var/images';
            $wgCacheDirectory = __DIR__ . '/var/cache';
            $wgUseImageMagick = false;
            $wgPingback = false;
            $wgUseInstantCommons = false;
            """;

    private static final Folder OWN = new Folder();
    private static RecipeSite site;
    private static Client chief;

    @BeforeAll
    static void install() {
        // The folders that only www-data may read are left out.
        OWN.write("var/images/.keep", "").write("var/cache/.keep", "");
        Run.of(
                        "find",
                        "/var/lib/mediawiki",
                        "-maxdepth",
                        "1",
                        "-type",
                        "l",
                        "-exec",
                        "cp",
                        "-P",
                        "-t",
                        OWN.resolve("var").toString(),
                        "{}",
                        "+")
                .succeeds();
        site = new RecipeSite(
                "MediaWiki",
                "/var/lib/mediawiki",
                OWN.resolve("var"),
                "env[MW_CONFIG_FILE] = " + OWN.resolve("LocalSettings.php"));
        ProcessBuilder installer = new ProcessBuilder(
                "php",
                "/usr/share/mediawiki/maintenance/install.php",
                "--dbtype=sqlite",
                "--dbpath=" + OWN.resolve("var/data"),
                "--confpath=" + OWN.path(),
                "--server=" + site.url(""),
                "--skins=Vector",
                "--pass=" + PASSWORD,
                "Harbour",
                "Chief");
        installer
                .environment()
                .put("MW_CONFIG_FILE", OWN.resolve("LocalSettings.php").toString());
        Run.of(installer).succeeds();
        String advised =
                RecipeSite.MANUAL.block("MediaWiki", "php").replace("127.0.0.1:8081", site.gangway.address("http"));
        OWN.write("LocalSettings.php", OWN.read("LocalSettings.php") + advised + SETTINGS);

        chief = site.nginx.client();
        String login = "/index.php?title=Special:UserLogin";
        String token = find(
                "name=\"wpLoginToken\"[^>]* value=\"([^\"]+)", chief.get(login).ok());
        Reply reply = chief.post(
                login,
                form(
                        "wpName",
                        "Chief",
                        "wpPassword",
                        PASSWORD,
                        "wpLoginToken",
                        token,
                        "wpRemember",
                        "1",
                        "authAction",
                        "login"));
        assertThat(reply.status()).as("%s", reply).isEqualTo(302);
    }

    @AfterAll
    static void stop() {
        try (OWN) {
            if (site != null) {
                site.close();
            }
        }
    }

    private static String token() {
        return find(
                        "\"csrftoken\":\"(\\w+)",
                        chief.get("/api.php?action=query&meta=tokens&format=json")
                                .ok()) + "+\\";
    }

    private static void act(String... fields) {
        assertThat(chief.post("/api.php", form(fields) + "&" + form("format", "json", "token", token()))
                        .ok())
                .doesNotContain("\"error\"");
    }

    @Test
    void strangersShareOneCopyOfAWholePage() {
        String page = site.shared("/index.php?title=Main_Page");
        assertThat(page).contains("MediaWiki has been installed");
        site.assertWhole(site.nginx.client(), page);
        assertThat(site.asStranger("/").header("Location")).isEqualTo(site.url("/index.php?title=Main_Page"));
    }

    @Test
    void aLoginWorksAndLeaksNothingEvenIfItsCookiesAreForgotten() {
        String name = "\"wgUserName\":\"Chief\"";
        assertThat(chief.get("/index.php?title=Main_Page").ok()).contains(name);
        assertThat(site.shared("/index.php?title=Main_Page")).doesNotContain(name);
        assertThat(chief.get("/index.php?title=Special:UserRights/Chief").ok()).contains("saveusergroups");
        assertThat(site.asStranger("/index.php?title=Special:UserRights/Chief").text())
                .doesNotContain("saveusergroups");

        site.without(List.of("*_session", "*Token", "UseCDNCache"), () -> assertThat(
                        chief.get("/index.php?title=Main_Page").ok() + site.shared("/index.php?title=Main_Page"))
                .doesNotContain(name));
    }

    /** MediaWiki sends its purges after it has answered the edit. */
    @Test
    void anEditPurgesItsPage() {
        for (String text : List.of("The first text.", "The second text.")) {
            act("action", "edit", "title", "Tides", "text", text);
            eventually(() -> assertThat(site.shared("/index.php?title=Tides")).contains(text));
        }
        site.gangway.awaitLog("purged the URL /index.php?title=Tides on");
    }

    @Test
    void anUploadIsServedUntilItIsDeleted() {
        byte[] picture = Folder.io(() ->
                Files.readAllBytes(Path.of("/usr/share/mediawiki/resources/assets/poweredby_mediawiki_88x31.png")));
        String part = "--edge\r\nContent-Disposition: form-data; name=\"%s\"%s\r\n\r\n%s\r\n";
        String body = part.formatted("token", "", token())
                + part.formatted("file", "; filename=\"Flag.png\"", new String(picture, ISO_8859_1)) + "--edge--\r\n";
        Reply made = chief.send(
                "POST",
                "/api.php?action=upload&filename=Flag.png&format=json",
                body.getBytes(ISO_8859_1),
                "Content-Type: multipart/form-data; boundary=edge");
        String path = find("(/images/[\\w/]+/Flag.png)", made.text());
        assertThat(site.asStranger(path).bytes()).isEqualTo(picture);

        act("action", "delete", "title", "File:Flag.png");
        assertThat(site.asStranger(path).bytes()).isNotEqualTo(picture);
        String kept = Run.of("find", OWN.resolve("var/images/deleted").toString(), "-name", "*.png", "-printf", "%P")
                .out();
        assertThat(kept).isNotEmpty();
        assertThat(site.asStranger("/images/deleted/" + kept).status()).isEqualTo(404);
    }

    @Test
    void theDatabaseAndTheInstallerAreNotServed() {
        assertThat(OWN.resolve("var/data/my_wiki.sqlite")).exists();
        for (String path : List.of(
                "/data/my_wiki.sqlite", "/mw-config/index.php", "/maintenance/update.php", "/LocalSettings.php")) {
            assertThat(site.asStranger(path).status()).as(path).isEqualTo(404);
        }
    }
}
