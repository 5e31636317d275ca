package dev.gangway.warm;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Manual;
import dev.gangway.testing.Run;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What forks share under {@code warm.allow} and what they still do not, and interpreters that cannot be forked at all. */
class WarmAllowTest {
    private static final String HEADING = "Warm a Django project";
    private static final Manual MANUAL = new Manual("guides/warm-start.md");

    /** Each prints what it got as it loaded, and then a number that it draws for the request. */
    private static final String PYTHON =
            """
            #!/usr/bin/python3
            import os, random, time
            early = f"{time.time()},{os.getpid()},{os.urandom(16).hex()},{random.random()}"
            import sys
            print("Content-Type: text/plain\\n\\n" + early, random.random())
            """;

    private static final String PERL =
            """
            #!/usr/bin/perl
            BEGIN { $early = join ',', time, $$, rand }
            print "Content-Type: text/plain\\n\\n$early ", rand;
            """;

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    """
                    listen = { http = 0, admin = 0 }
                    cgi.warm = { allow = ["clock", "random", "pid"] }
                    route = [
                      { path = "/cold", cgi = "bin", warm = false },
                      { path = "/warm", cgi = "bin" },
                      { path = "/some", cgi = "some", warm = { allow = ["clock", "pid"] } },
                      { path = "/drawn", cgi = "drawn/run", warm = true, env = { PYTHONPATH = "." } },
                      { path = "/thread", cgi = "thread/run", env = { PYTHONPATH = "." } },
                      { path = "/libc", cgi = "libc/run", env = { PYTHONPATH = "." } },
                    ]
                    """)
            .with("bin/python", PYTHON)
            .with("bin/perl", PERL)
            .with("some/python", PYTHON)
            .with("some/perl", PERL);

    private static final WarmSite SITE = new WarmSite(GANGWAY);

    @ParameterizedTest
    @CsvSource({"python", "perl"})
    void forksShareWhatWasDrawnWhileLoadingAndNothingThatIsDrawnLater(String language) {
        assertThat(SITE.awaitWarm("/warm/" + language, "bin/" + language)).endsWith("it is warm");

        List<String> answers = answers("/warm/" + language);

        assertThat(answers.stream().map(answer -> answer.split(" ", 2)[0]).distinct())
                .hasSize(1);
        assertThat(answers).doesNotHaveDuplicates();
    }

    @ParameterizedTest
    @CsvSource({"python", "perl"})
    void eachWordAllowsOnlyItsOwnKind(String language) {
        assertThat(SITE.awaitWarm("/some/" + language, "some/" + language))
                .contains("then uses random numbers", "add \"random\" to warm.allow");
    }

    @Test
    void aSeedFromTheClockAndTheProcessIdIsNotShared() {
        GANGWAY.with(
                "some/seeded",
                "#!/usr/bin/perl\nBEGIN { srand(time ^ $$) }\nprint qq(Content-Type: text/plain\\n\\n), rand");

        assertThat(SITE.awaitWarm("/some/seeded", "some/seeded")).endsWith("it is warm");
        assertThat(answers("/some/seeded")).doesNotHaveDuplicates();
    }

    @Test
    void aBufferOfRandomBytesIsNeverShared() {
        GANGWAY.with(
                "bin/buffer",
                "#!/usr/bin/perl\nBEGIN { open R, '<', '/dev/urandom'; read R, $first, 8 }\n"
                        + "read R, $own, 16; print qq(Content-Type: text/plain\\n\\n), unpack 'H*', $own");

        assertThat(SITE.awaitWarm("/warm/buffer", "bin/buffer")).contains("keeps /dev/urandom open");
        assertThat(answers("/warm/buffer")).doesNotHaveDuplicates();
    }

    /** From glibc 2.41 on, only a process's first draw makes a system call. Here that comes before the trial is watched. */
    @Test
    void aSecretIsSeenThoughTheInterpreterHasDrawnBefore() {
        GANGWAY.with("drawn/sitecustomize.py", "import random")
                .with(
                        "drawn/run",
                        "#!/usr/bin/python3\nimport os\nkey = os.urandom(16)\nimport sys\n"
                                + "print('Content-Type: text/plain\\n\\n', key.hex())");

        assertThat(SITE.awaitWarm("/drawn", "drawn/run")).contains("then uses random numbers", "run line 3");
        assertThat(answers("/drawn")).doesNotHaveDuplicates();
    }

    @Test
    void anInterpreterWithASecondThreadRunsCold() {
        runsCold(
                "thread",
                "import threading, time; threading.Thread(target=time.sleep, args=[600], daemon=True).start()",
                "starts a thread before the script");
    }

    /** It moves its robust list, as another C library would have it elsewhere. */
    @Test
    void anInterpreterWhoseThreadIdIsNotFoundRunsCold() {
        runsCold(
                "libc",
                """
                import ctypes, os
                room = (ctypes.c_long * 8)()
                set_robust_list = 273 if os.uname().machine == "x86_64" else 99
                ctypes.CDLL(None).syscall(set_robust_list, ctypes.byref(room, 32), ctypes.c_long(24))
                """,
                "does not keep a thread's id where a fork has to renew it");
    }

    private static void runsCold(String name, String beforeTheScript, String reason) {
        GANGWAY.with(name + "/sitecustomize.py", beforeTheScript).with(name + "/run", PYTHON);

        GANGWAY.get("/" + name).ok();

        GANGWAY.awaitLog(name + "/run: it runs cold, since its interpreter", reason);
    }

    @Test
    void djangosAdminIsWarmAndGivesEachVisitorTheirOwnToken() {
        GANGWAY.with("bin/django", MANUAL.block(HEADING, "python"));
        Run.of(
                        "/usr/bin/python3",
                        "-m",
                        "django",
                        "startproject",
                        "shop",
                        GANGWAY.site().resolve("bin").toString())
                .succeeds();
        String login = "/django/admin/login/";
        assertThat(SITE.awaitWarm("/warm" + login, "bin/django")).endsWith("it is warm");

        List<String> pages = answers("/warm" + login);

        String token = "value=\"\\w{64}\"";
        assertThat(pages).doesNotHaveDuplicates();
        assertThat(pages.get(0).replaceAll(token, "").replace("/warm", "/cold"))
                .contains("Django administration")
                .isEqualTo(GANGWAY.get("/cold" + login).ok().replaceAll(token, ""));
    }

    /** It looks for PATH_INFO as it loads its commands, which are among the last of its modules. */
    @Test
    void mojoliciousIsWarmAsFarAsItsCommands() {
        GANGWAY.with(
                "bin/mojo",
                "#!/usr/bin/perl\nuse Mojolicious::Lite;\n"
                        + "get '/hello' => { inline => 'Hello <%= param q(a) %>' }; app->start");

        assertThat(SITE.awaitWarm("/warm/mojo/hello", "bin/mojo"))
                .contains("then uses PATH_INFO", "Mojolicious/Commands.pm line");
        assertThat(SITE.warm("/warm/mojo/hello?a=you").ok()).isEqualTo("Hello you\n");
    }

    private static List<String> answers(String target) {
        return Stream.generate(() -> SITE.warm(target).ok()).limit(3).toList();
    }
}
