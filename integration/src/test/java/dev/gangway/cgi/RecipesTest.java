package dev.gangway.cgi;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Manual;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Run;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The recipes of the manual, with only their paths and ports changed. */
class RecipesTest {
    private static final Manual RECIPES = new Manual("guides/recipes.md");
    private static final Folder FILES = new Folder();

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway("listen = { http = 0, fastcgi = 0 }\n"
                    + Stream.of("Git over HTTP", "cgit", "gitweb", "An upload with CGI.pm", "PHP")
                            .map(heading -> recipe(heading, "toml"))
                            .collect(joining()))
            .with("upload.pl", recipe("An upload with CGI.pm", "perl"))
            .with("php/hello.php", recipe("PHP", "php"))
            .with("php/photo.jpg", "<?php echo 'ran';");

    @BeforeAll
    static void makeRepository() {
        FILES.write("etc/cgitrc", recipe("cgit", "ini"))
                .write("etc/gitweb.conf", recipe("gitweb", "perl"))
                .write("etc/nginx/git.htpasswd", "user:{PLAIN}secret\n")
                .write("first/README", "Read me first.\n");
        git("init", "-b", "main", "first").succeeds();
        commit("first");
        git("clone", "--bare", "first", "srv/git/project.git").succeeds();
    }

    @AfterAll
    static void removeFiles() {
        FILES.close();
    }

    @Test
    void gitClonesAndPushesThroughNginx() {
        String location = recipe("Git over HTTP", "nginx").replace("127.0.0.1:9000", GANGWAY.address("fastcgi"));
        try (Nginx nginx = new Nginx("", location)) {
            cloneAndCommit(nginx.client().url("/git/project.git").replace("//", "//user:secret@"), "guarded");

            pushAndCompare("guarded", "project.git");
        }
    }

    @Test
    void gitTakesAnAnonymousPushOnlyWhereItIsAllowed() {
        git("clone", "--bare", "first", "srv/git/open.git").succeeds();
        cloneAndCommit(GANGWAY.client().url("/git/open.git"), "anonymous");

        assertThat(git("-C", "anonymous", "push").err()).contains("403");
        git("-C", "srv/git/open.git", "config", "http.receivepack", "true").succeeds();
        pushAndCompare("anonymous", "open.git");
    }

    @Test
    void cgit() {
        assertThat(GANGWAY.get("/cgit/").ok()).contains("href='/cgit/project.git/'", "/cgit-css/cgit.css");
        assertThat(GANGWAY.get("/cgit/project.git/plain/README").ok()).isEqualTo("Read me first.\n");
        assertThat(GANGWAY.get("/cgit/project.git/log/").ok()).contains(">Add</a>");
        assertThat(GANGWAY.get("/cgit/project.git/commit/").ok()).contains("+Read me first.");
        assertThat(GANGWAY.get("/cgit-css/cgit.css").ok()).contains("div#cgit");
    }

    @Test
    void gitweb() {
        assertThat(GANGWAY.get("/gitweb").ok()).contains("/gitweb?p=project.git", "/gitweb-static/gitweb.css");
        assertThat(GANGWAY.get("/gitweb?p=project.git;a=blob_plain;f=README").ok())
                .isEqualTo("Read me first.\n");
        assertThat(GANGWAY.get("/gitweb?p=project.git;a=commitdiff;h=main").ok())
                .contains("README");
        assertThat(GANGWAY.get("/gitweb?p=project.git;a=snapshot;h=main;sf=tgz").bytes())
                .startsWith(0x1f, 0x8b);
        assertThat(GANGWAY.get("/gitweb?p=none.git").status()).isEqualTo(404);
        assertThat(GANGWAY.get("/gitweb-static/gitweb.css").ok()).contains("div.page_header");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Accept: */*", "Transfer-Encoding: chunked"})
    void upload(String header) {
        Path photo = FILES.write("photo.jpg", Scripts.noise(2_000_000)).resolve("photo.jpg");

        String digest = Run.of(
                        "curl",
                        "-sS",
                        "-H",
                        header,
                        "-F",
                        "file=@" + photo,
                        GANGWAY.client().url("/upload"))
                .succeeds()
                .out();

        assertThat(digest).isEqualTo(Run.of("sha256sum", photo.toString()).out().substring(0, 64) + "\n");
    }

    @Test
    void php() {
        assertThat(GANGWAY.get("/php/hello.php/there?name=GET").ok()).isEqualTo("Hello, GET at /there");
        assertThat(GANGWAY.client().post("/php/hello.php", "name=POST").ok()).isEqualTo("Hello, POST at /");
        assertThat(GANGWAY.get("/php/hello.php?-s").ok()).isEqualTo("Hello, world at /");
        assertThat(GANGWAY.get("/php/hello.php?word").ok()).isEqualTo("Hello, world at /");
        assertThat(GANGWAY.get("/php/photo.jpg/x.php").status()).isEqualTo(403);
    }

    private static String recipe(String heading, String language) {
        return RECIPES.block(heading, language)
                .replaceAll("/srv/git|/etc/(cgitrc|gitweb|nginx/git)", FILES.path() + "$0");
    }

    /** Git sends a pack in chunks once it is over 1 MiB. */
    private static void cloneAndCommit(String url, String clone) {
        git("clone", url, clone).succeeds();
        assertThat(FILES.read(clone + "/README")).isEqualTo("Read me first.\n");
        FILES.write(clone + "/large", Scripts.noise(5 << 20));
        commit(clone);
    }

    private static void pushAndCompare(String clone, String repository) {
        git("-C", clone, "push").succeeds();
        assertThat(git("-C", "srv/git/" + repository, "rev-parse", "main")
                        .succeeds()
                        .out())
                .isEqualTo(git("-C", clone, "rev-parse", "main").out());
    }

    private static void commit(String clone) {
        git("-C", clone, "add", ".").succeeds();
        git("-C", clone, "-c", "user.name=Test", "-c", "user.email=test@example.org", "commit", "-m", "Add")
                .succeeds();
    }

    private static Run git(String... arguments) {
        ProcessBuilder git = new ProcessBuilder(
                Stream.concat(Stream.of("git"), Stream.of(arguments)).toList());
        git.environment().keySet().retainAll(Set.of("PATH"));
        git.environment().put("GIT_CONFIG_NOSYSTEM", "1");
        return Run.of(git.directory(FILES.path().toFile()));
    }
}
