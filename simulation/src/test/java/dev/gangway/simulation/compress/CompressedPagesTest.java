package dev.gangway.simulation.compress;

import static dev.gangway.simulation.compress.Gzip.ACCEPTED;
import static dev.gangway.simulation.compress.Gzip.ESI;
import static dev.gangway.simulation.compress.Gzip.HOUR;
import static dev.gangway.simulation.compress.Gzip.inflated;
import static dev.gangway.simulation.compress.Gzip.words;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.store.Purge;
import dev.gangway.simulation.Call;
import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Visitor;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Pages that are assembled by PGI or ESI, in gzip. */
class CompressedPagesTest {
    private static final int FRAGMENTS = 8;
    private static final String SHARED = "Sales-Line: g-view; vary=none; last-checked=1h";
    private static final String PER_USER = "Sales-Line: g-view; vary=pr(g-user-*); last-checked=1h";
    private static final String LIVE = "Cache-Control: private";
    private static final String SECRET = "token=Zq8Lw3Xv7Kp2Rt9Ym4Bn6Hc1";
    private static final String WRONG_GUESS = "token=1cH6nB4mY9tR2pK7vX3wL8qZ";

    @RegisterExtension
    final Simulation site = new Simulation();

    private void start(String more) {
        StringBuilder settings = new StringBuilder(
                """
                backend.app.http = "127.0.0.1:1"
                identity.user = "SSO_USER"
                route = [
                  { path = "/", backend = "app", compress = true },
                  { path = "/pgi", page = "f0", compress = true },
                  { path = "/streamed", page = "f0", stream = true, compress = true },
                ]
                """);
        for (int i = 0; i < FRAGMENTS; i++) {
            settings.append("porthole.f" + i + ".scripted = true\n");
        }
        site.start(settings + more);
    }

    private Visitor user(String name) {
        return site.visitor().with("SSO_USER", name);
    }

    private Reply finished(Reply reply) {
        for (int i = 0; i < 100 && reply.isWaiting(); i++) {
            site.pass(Duration.ofMillis(5));
        }
        return reply;
    }

    private static String pgi(int fragment) {
        return "<pgi-include pgi-name=f" + fragment + ">fallback</pgi-include>";
    }

    private static String esi(int fragment) {
        return "<esi:include src=\"/f" + fragment + "\" onerror=\"continue\"/>";
    }

    static IntStream seeds() {
        int first = Integer.getInteger("compression.seed", 0);
        return IntStream.range(first, first + Integer.getInteger("compression.count", 25));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void everyPageInflatesToItsPlainBytes(int seed) {
        Random random = new Random(seed);
        start("");
        int[] version = {0};
        for (int i = 0; i < FRAGMENTS; i++) {
            scriptRandomly(i, random, () -> "v" + "x".repeat(version[0]));
        }
        for (int step = 0; step < 12; step++) {
            if (random.nextInt(4) == 0) {
                version[0]++;
                site.purge(new Purge.All());
            }
            Visitor visitor = user(List.of("", "ann", "barbara").get(random.nextInt(3)));
            String path = List.of("/pgi", "/streamed", "/f0").get(random.nextInt(3));
            Reply first = visitor.get(path, ACCEPTED);
            Reply second = finished(visitor.get(path, ACCEPTED));
            String plain = finished(visitor.get(path)).ok();
            assertThat(inflated(finished(first))).as("step %d, %s", step, path).isEqualTo(plain);
            assertThat(inflated(second)).as("step %d, %s, again", step, path).isEqualTo(plain);
        }
    }

    /** Scripts a fragment both as a porthole and as a URL. It may be shared, a user's or live, and may be slow or fail. */
    private void scriptRandomly(int index, Random random, Supplier<String> version) {
        int[] longest = {1, 40, 40, 600, 600, 9000, 40_000};
        StringBuilder byPgi = new StringBuilder(index == 0 ? "<html><head><pgi-head/></head><body>" : "");
        StringBuilder byEsi = new StringBuilder();
        for (int n = index == 0 ? 6 : index < FRAGMENTS / 2 ? random.nextInt(3) : 0; n > 0; n--) {
            String text = words(random, random.nextInt(longest[random.nextInt(longest.length)]));
            int included = index + 1 + random.nextInt(FRAGMENTS - index - 1);
            byPgi.append(text).append(pgi(included));
            byEsi.append(
                    random.nextInt(4) == 0
                            ? "<esi:try><esi:attempt>" + text + "{}" + esi(included)
                                    + "</esi:attempt><esi:except>no</esi:except></esi:try>"
                            : text + esi(included));
        }
        String tail = words(random, index == 0 ? 300 : 0)
                + words(random, random.nextInt(longest[random.nextInt(longest.length)])) + "{}";
        int kind = random.nextInt(4);
        boolean fails = index > 0 && random.nextInt(10) == 0;
        Duration delay = Duration.ofMillis(random.nextInt(3) * 7L);
        site.porthole("f" + index)
                .does(call -> answer(
                        call,
                        delay,
                        fails,
                        (byPgi + tail).replace("{}", version.get() + (kind < 2 ? "" : call.variable("PGI_PREFERONS"))),
                        kind < 2 ? SHARED : kind == 2 ? PER_USER : LIVE));
        site.origin("/f" + index)
                .does(call -> answer(
                        call,
                        delay,
                        fails,
                        (byEsi + tail).replace("{}", version.get()),
                        ESI,
                        kind < 3 ? HOUR + ", public" : LIVE));
    }

    private void answer(Call call, Duration delay, boolean fails, String text, String... headers) {
        site.after(delay, () -> call.answer(fails ? 500 : 200, fails ? "failed" : text, headers));
    }

    @ParameterizedTest
    @ValueSource(strings = {"/pgi", "/streamed", "/f0"})
    void aPageOfCachedFragmentsIsNotDeflatedAgain(String path) {
        start("");
        Random random = new Random(1);
        site.porthole("f0").answers("<pgi-head/>" + pgi(1) + "," + pgi(2) + "," + pgi(3), SHARED);
        site.origin("/f0").answers(esi(1) + "," + esi(2) + "," + esi(3), ESI, HOUR + ", public");
        for (int i = 1; i <= 3; i++) {
            site.porthole("f" + i)
                    .answers(words(random, 3000), i == 2 ? PER_USER : SHARED, "X-Head: <link rel=" + i + ">");
            site.origin("/f" + i).answers(words(random, 3000), HOUR + ", public");
        }
        for (int i = 0; i < 3; i++) {
            user("ann").get(path, ACCEPTED);
        }
        long deflated = site.metric("compression.deflated.bytes");

        assertThat(inflated(user("ann").get(path, ACCEPTED)))
                .isEqualTo(user("ann").get(path).ok());
        assertThat(site.metric("compression.deflated.bytes")).isEqualTo(deflated);
    }

    @Test
    void ofALayoutWithMergedAttributesOnlyTheMergedTagIsDeflatedAgain() {
        start("porthole.card = { backend = \"app\", url = \"/card\", attributes = true }");
        site.porthole("f0")
                .answers(
                        "<html><body>" + words(new Random(1), 9000) + "<pgi-include pgi-name=card></pgi-include>",
                        SHARED);
        site.origin("/card").answers("<html><body class=a>card</body></html>", HOUR);
        for (int i = 0; i < 3; i++) {
            site.get("/pgi", ACCEPTED);
        }
        long deflated = site.metric("compression.deflated.bytes");

        assertThat(inflated(site.get("/pgi", ACCEPTED)))
                .isEqualTo(site.get("/pgi").ok())
                .contains("<body class=\"a\">");
        assertThat(site.metric("compression.deflated.bytes") - deflated).isLessThan(30);
    }

    /**
     * The secret is in fragment 2. Fragments 1 and 3 echo a guess. A wrong guess has the same letters as the right one, so it costs the
     * same, give or take a byte, unless it is deflated together with the secret.
     */
    @ParameterizedTest
    @CsvSource({
        "/pgi, live, live",
        "/pgi, live, shared",
        "/pgi, user, shared",
        "/pgi, head, shared",
        "/pgi, required, shared",
        "/streamed, live, live",
        "/streamed, user, shared",
        "/f0, live, live",
        "/f0, live, shared",
        "/f0, user, shared"
    })
    void aRightGuessAtASecretMakesThePageNoSmaller(String path, String secret, String echo) {
        assertThat(savingOfARightGuess(path, secret, echo)).isBetween(-2, 2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"/pgi", "/f0"})
    void textThatIsTheSameForEveryoneIsDeflatedTogether(String path) {
        assertThat(savingOfARightGuess(path, "shared", "shared")).isGreaterThan(12);
    }

    private int savingOfARightGuess(String path, String secret, String echo) {
        start(secret.equals("required") ? "porthole.f2.require = 'pr(g-user-*)'" : "");
        String filler = words(new Random(1), 300);
        site.porthole("f0").answers(filler + "<pgi-head/>" + pgi(1) + pgi(2) + pgi(3) + pgi(4), SHARED);
        site.origin("/f0").answers(filler + esi(1) + esi(2) + esi(3), ESI, HOUR + ", public");
        site.porthole("f4").does(call -> site.after(Duration.ofMillis(5), () -> call.answer("late", LIVE)));
        switch (secret) {
            case "head" -> site.porthole("f2").answers("", LIVE, "X-Head: <meta " + SECRET + ">");
            case "live" -> site.porthole("f2").answers(SECRET, LIVE);
            default -> site.porthole("f2").answers(SECRET, secret.equals("user") ? PER_USER : SHARED);
        }
        site.origin("/f2")
                .answers(
                        SECRET,
                        secret.equals("live") ? LIVE : HOUR + ", public",
                        "Vary: " + (secret.equals("user") ? "X-User" : "Accept"));
        int saving = 0;
        for (String guess : List.of(WRONG_GUESS, SECRET)) {
            for (int i : new int[] {1, 3}) {
                site.porthole("f" + i).answers(guess, echo.equals("live") ? LIVE : SHARED);
                site.origin("/f" + i).answers(guess, echo.equals("live") ? LIVE : HOUR + ", public");
            }
            site.purge(new Purge.All());
            finished(user("ann").get(path, ACCEPTED));
            finished(user("ann").get(path, ACCEPTED));
            Reply reply = finished(user("ann").get(path, ACCEPTED));
            assertThat(inflated(reply)).contains(SECRET, guess);
            saving += guess.equals(SECRET) ? -reply.bytesSoFar().length : reply.bytesSoFar().length;
        }
        return saving;
    }
}
