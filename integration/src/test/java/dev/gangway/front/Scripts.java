package dev.gangway.front;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Reply;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The programs and files that the tests of listeners ask for. The query names the files that a run leaves or awaits. */
final class Scripts {
    /** The routes that serve them. */
    static final String ROUTES =
            """
            [[route]]
            path = "/cgi-bin"
            cgi = "cgi-bin"
            on-disconnect = "end"
            [[route]]
            path = "/files"
            files = "files"
            """;

    private static final String HEAD = "printf 'Content-Type: text/plain\\n\\n'\n";
    private static final String AWAIT = "until [ -e \"../$QUERY_STRING.go\" ]; do sleep 0.05; done\n";
    private static final String SIGN = "echo $$ > \"../$QUERY_STRING.pid\"\n";
    private static final AtomicInteger NAMES = new AtomicInteger();

    private static final Map<String, String> PROGRAMS = Map.ofEntries(
            Map.entry("env", HEAD + "exec env"),
            Map.entry("args", HEAD + "printf '[%s]' \"$@\" \"${PWD##*/}\""),
            Map.entry("echo", HEAD + "echo \"$CONTENT_LENGTH\"; exec cat"),
            Map.entry("keep", "cat >> \"../$QUERY_STRING.kept\"\n" + HEAD),
            Map.entry("deaf", HEAD + "echo unread"),
            Map.entry("say", "printf '%b' \"$HTTP_X_SAY\""),
            Map.entry("nph-say", "printf '%b' \"$HTTP_X_SAY\""),
            Map.entry("zeros", HEAD + "exec head -c \"$HTTP_X_SIZE\" /dev/zero"),
            Map.entry("slow", SIGN + HEAD + "echo first\n" + AWAIT + "echo second"),
            Map.entry("dies", HEAD + "echo first\n" + AWAIT + "kill -9 $$"),
            Map.entry("short", "printf 'Content-Length: 99\\n'\n" + HEAD + "echo first\n" + AWAIT),
            Map.entry("tidy", "printf 'Content-Length: 3\\n'\n" + HEAD + "echo ok\n" + AWAIT + SIGN),
            Map.entry("ticks", SIGN + HEAD + "while :; do echo tick; sleep 0.05; done"),
            Map.entry("silent", SIGN + "exec sleep 600"));

    private Scripts() {}

    static Gangway site(String settings) {
        Gangway gangway = new Gangway(settings + ROUTES).with("files/a.txt", "alpha");
        PROGRAMS.forEach((name, text) -> gangway.with("cgi-bin/" + name, "#!/bin/sh\n" + text + "\n"));
        return gangway;
    }

    /** A query that no other run has. */
    static String run() {
        return "run=" + NAMES.incrementAndGet();
    }

    /** Lets a program that is waiting go on. */
    static void release(Gangway gangway, String run) {
        gangway.site().write(run + ".go", "");
    }

    static long awaitPid(Gangway gangway, String run) {
        Patience.eventually(() -> assertThat(gangway.site().read(run + ".pid")).endsWith("\n"));
        return Long.parseLong(gangway.site().read(run + ".pid").strip());
    }

    /** The wait is shorter than the programs' timeout, which would end them too. */
    static void awaitEnd(long pid) {
        await().atMost(Patience.LIMIT.dividedBy(2))
                .until(() -> ProcessHandle.of(pid).isEmpty());
    }

    /** What {@code env} printed, as octets. */
    static Map<String, String> variables(Reply reply) {
        reply.ok();
        return variables(new String(reply.bytes(), ISO_8859_1));
    }

    static Map<String, String> variables(String printed) {
        return Stream.of(printed.split("\n"))
                .map(line -> line.split("=", 2))
                .filter(pair -> pair.length == 2)
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1], (first, second) -> first));
    }

    /** Octets of every value, the same each time. */
    static String noise(int length) {
        byte[] bytes = new byte[length];
        new Random(length).nextBytes(bytes);
        return new String(bytes, ISO_8859_1);
    }
}
