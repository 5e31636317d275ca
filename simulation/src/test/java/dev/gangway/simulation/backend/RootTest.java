package dev.gangway.simulation.backend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The scripts and the static files of a FastCGI back end that has a {@code root}. */
class RootTest {
    @RegisterExtension
    final Simulation site = new Simulation();

    @TempDir
    Path top;

    @BeforeEach
    void makeFiles() throws IOException {
        for (String name : List.of(
                "app/index.php",
                "app/a.css",
                "app/notes.txt",
                "app/a.php.bak",
                "app/lib.inc",
                "app/.env",
                "app/docs/index.html",
                "app/data/b.css",
                "app/data/run.php",
                "app/setup.php",
                "app/open/c.css",
                "shared/d.css",
                "shared/run.php",
                "outside/e.css",
                "outside/run.php")) {
            Files.createDirectories(top.resolve(name).getParent());
            Files.writeString(top.resolve(name), name);
        }
        Files.writeString(top.resolve("app/code.css"), "<?php secret();");
        Files.writeString(top.resolve("app/data/.htaccess"), "Require all denied");
        Files.writeString(top.resolve("app/open/.htaccess"), "Deny from all");
        for (String folder : List.of("shared", "outside")) {
            Files.createSymbolicLink(top.resolve("app/" + folder), top.resolve(folder));
        }
        Files.createSymbolicLink(top.resolve("app/alias"), top.resolve("app/data"));
    }

    private void start(String keys) {
        site.start("route = [{ path = '/', backend = 'app' }]\n[backend.app]\nfastcgi = '127.0.0.1:1'\n"
                + keys.replace("TOP", top.toString()));
    }

    private void startWithAllKeys() {
        start(
                "root = 'TOP/app'\nstatic = ['css', 'html', 'bak', 'inc']\ndeny = ['data', 'setup.php']\nlinked-folders = 'TOP/shared'");
    }

    @ParameterizedTest
    @CsvSource(
            textBlock =
                    """
            /a.css,           200 app/a.css
            /docs/,           200 app/docs/index.html
            /shared/d.css,    200 shared/d.css
            /shared/run.php,  200 script
            /,                200 script
            /missing.css,     200 script
            /open/,           200 script
            /docs,            301
            /notes.txt,       403
            /a.php.bak,       403
            /lib.inc,         403
            /code.css,        403
            /.env,            404
            /data/b.css,      404
            /data/missing,    404
            /data/run.php,    404
            /alias/b.css,     404
            /alias/run.php/x, 404
            /setup.php/x,     404
            /outside/e.css,   404
            /outside/run.php, 404
            """)
    void aPathIsServedRunOrRefused(String path, String answer) {
        site.origin(path).answers("script");
        startWithAllKeys();
        Reply reply = site.get(path);
        assertThat(reply.status() == 200 ? reply.statusAndText() : Integer.toString(reply.status()))
                .isEqualTo(answer);
    }

    @Test
    void withoutStaticEveryOtherPathGoesToTheIndex() {
        site.origin("/a.css").answers("script");
        start("root = 'TOP/app'");
        assertThat(site.get("/a.css").ok()).isEqualTo("script");
        assertThat(site.check()).isEmpty();
    }

    @Test
    void checkWarnsOfAFolderThatOnlyApacheWouldClose() {
        startWithAllKeys();
        assertThat(site.check()).singleElement().asString().contains("app/open", "add the folder to backend.app.deny");
    }

    @Test
    void theKeysNeedARoot() {
        assertThatThrownBy(() -> start("script = 'TOP/app/index.php'\nstatic = true"))
                .hasMessageContaining("backend.app.static goes with root");
    }
}
