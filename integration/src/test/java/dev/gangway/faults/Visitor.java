package dev.gangway.faults;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Reply;
import java.io.UncheckedIOException;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One logged-in user, who remembers which writes were acknowledged and so knows what every page must say. */
final class Visitor {
    private static final String DOWNLOAD =
            IntStream.rangeClosed(1, 100_000).mapToObj(i -> i + "\n").collect(joining());
    private static final Pattern PAGE = Pattern.compile("<me>(.*)</me><news>(.*)</news><ledger>(.*)</ledger>\\s*");
    private static final String FALLBACK = "fallback";

    private final String name;
    private final Client client;
    private final Random random;
    private final Set<String> attempted = new HashSet<>();
    private final List<String> acknowledged = new ArrayList<>();
    private boolean loggedIn;

    Visitor(String name, Client client, Random random) {
        this.name = name;
        this.client = client;
        this.random = random;
    }

    int writes() {
        return acknowledged.size();
    }

    /** One of everything. Returns the worst that happened, and throws {@link AssertionError} on a wrong answer. */
    Outcome round() {
        if (!loggedIn) {
            Outcome outcome = exchange(() -> client.post("/write?user=" + name, ""), text -> {
                assertThat(text).isEqualTo("written");
                loggedIn = true;
                return true;
            });
            if (!loggedIn) {
                return outcome;
            }
        }
        return Stream.of(
                        write(),
                        read(),
                        upload("/cgi-bin/echo", 600_000),
                        upload("/http/echo", 40_000),
                        upload("/fastcgi/echo", 40_000),
                        download())
                .max(Comparator.comparing(Outcome::harm))
                .orElseThrow();
    }

    /** Asks for the page, with the telegrams of every acknowledged write. */
    Outcome read() {
        return exchange(() -> client.get("/?notes=" + String.join(",", acknowledged)), text -> {
            Matcher page = PAGE.matcher(text);
            assertThat(page.matches()).as("the layout, in %s", text).isTrue();
            assertThat(page.group(1)).as("whose page it is").isIn(name, FALLBACK);
            assertThat(page.group(2)).isIn("ships", FALLBACK);
            if (!page.group(3).equals(FALLBACK)) {
                checkLedger(page.group(3).split(";", -1));
            }
            return !text.contains(FALLBACK);
        });
    }

    private void checkLedger(String[] parts) {
        assertThat(parts)
                .as("preferons, session telegrams and global telegrams")
                .hasSize(3);
        assertThat(Pattern.compile(",").splitAsStream(parts[0]).filter(note -> !note.isEmpty()))
                .as("%s's preferons", name)
                .isSubsetOf(attempted)
                .containsAll(acknowledged);
        assertThat(List.of(parts[1], parts[2])).as("%s's telegrams", name).containsOnly(String.join(",", acknowledged));
    }

    private Outcome write() {
        String note = "n-" + name + "-" + attempted.size();
        attempted.add(note);
        return exchange(() -> client.post("/write?note=" + note, ""), text -> {
            assertThat(text).isEqualTo("written");
            return acknowledged.add(note);
        });
    }

    private Outcome upload(String path, int most) {
        byte[] body = new byte[1 + random.nextInt(most)];
        random.nextBytes(body);
        return exchange(() -> client.send("POST", path, body), text -> {
            assertThat(text.equals(Base64.getEncoder().encodeToString(body)))
                    .as("the upload came back")
                    .isTrue();
            return true;
        });
    }

    private Outcome download() {
        return exchange(() -> client.get("/cgi-bin/count?100000"), text -> {
            assertThat(text.equals(DOWNLOAD))
                    .as("the download is right; it has %d bytes", text.length())
                    .isTrue();
            return true;
        });
    }

    /** {@code check} is given the text of a 200, and says whether it is free of fallbacks. */
    private static Outcome exchange(Supplier<Reply> request, Predicate<String> check) {
        Reply reply;
        try {
            reply = request.get();
        } catch (UncheckedIOException e) {
            assertThat(e.getCause()).as("an answer of some kind").isNotInstanceOf(SocketTimeoutException.class);
            return new Outcome(Harm.CUTS, e.toString());
        }
        if (reply.status() != 200) {
            assertThat(reply.status()).as("an honest error:%n%s", reply).isIn(502, 503, 504);
            return new Outcome(Harm.REFUSALS, reply.toString());
        }
        return check.test(reply.text()) ? new Outcome(Harm.NONE, "") : new Outcome(Harm.REFUSALS, reply.toString());
    }

    record Outcome(Harm harm, String detail) {}
}
