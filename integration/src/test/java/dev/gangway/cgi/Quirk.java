package dev.gangway.cgi;

import java.util.List;
import java.util.function.Consumer;

/** The ways in which real scripts are sloppy, or merely unusual. */
@SuppressWarnings("ImmutableEnumChecker") // The functions hold no state.
enum Quirk {
    CRLF(d -> d.lineEnd = "\r\n"),
    DOUBLED_CR(d -> d.lineEnd = "\r\r\n"),
    LF_THEN_CR(d -> d.lineEnd = "\n\r"),
    NAMES_IN_ANY_CASE(d -> d.headers.replaceAll(
            line -> line.replace("Content-Type", d.pick("content-type", "CONTENT-TYPE", "Content-type")))),
    ODD_SPACING(
            d -> d.headers.replaceAll(line -> line.replaceFirst(": ", d.pick(":", ":   ", ":\t")) + d.pick("", " "))),
    NO_TYPE(d -> d.headers.removeIf(line -> line.startsWith("Content-Type"))),
    SECOND_TYPE(d -> d.header("Content-Type: text/html", "Content-Type: text/html; charset=utf-8")),
    EMPTY_TYPE(d -> d.headers.replaceAll(line -> line.startsWith("Content-Type") ? "Content-Type:" : line)),
    ODD_VALUE(
            d -> d.header("X-B:", "X-B: caf\u00e9", "X-B: a: b", "X-B: a\tb", "X-B: \"a", "X-B: " + "x".repeat(2000))),
    COOKIES(d -> d.headers.addAll(
            List.of("Set-Cookie: a=1; Path=/", "Set-Cookie: b=2; Expires=Fri, 01-Jan-2038 00:00:00 GMT"))),
    SERVERS_HEADER(d -> d.header(
            "Connection: close",
            "Connection: keep-alive",
            "Keep-Alive: 5",
            "Date: today",
            "Server: mine",
            "Expires: 0",
            "Last-Modified: 0",
            "ETag: abc")),
    WARNING_ON_STDOUT(d -> d.header("Warning: no such file in a.pl line 3", "X_Debug: 1")),
    STRAY_WORD(d -> d.header("ok", "/tmp/file", "42")),
    BYTE_ORDER_MARK(d -> d.opening = "\u00ef\u00bb\u00bf"),
    COLOURED_VALUE(d -> d.header("X-B: \033[1mbold")),
    STATUS_LINE(d -> d.headers.add(0, d.pick("HTTP/1.1 200 OK", "HTTP/1.0 200"))),
    STATUS(d -> d.header(
            "Status: 404",
            "Status: 404 Not Found",
            "status:201 Made it",
            "Status: 200",
            "Status: 503 Busy",
            "Status: 418")),
    STATUS_WITH_NO_BODY(d -> d.header("Status: 204", "Status: 304 Not Modified")),
    ODD_STATUS(d -> d.header(
            "Status: 999 Denied", "Status: 600", "Status: 404  Gone  away", "Status: 403.1 No", "Status: 404-No")),
    REDIRECT(
            d -> d.header("Location: http://example.org/", "Location: other.html", "Location: http://example.org/a b")),
    STATED_REDIRECT(d -> d.headers.addAll(List.of(d.pick("Status: 301 Moved", "Status: 303"), "Location: /elsewhere"))),
    TRUE_LENGTH(d -> d.length = Integer::toString),
    PADDED_LENGTH(d -> d.length = "   0%d"::formatted),
    LENGTH_THAT_IS_NO_NUMBER(d -> d.length = n -> d.pick("", "-1", n + " bytes", "+" + n, "unknown")),
    LENGTH_TOO_SMALL(d -> d.length = n -> Integer.toString(n / 2)),
    COPIED_CODING(
            d -> d.header("Transfer-Encoding: chunked", "Transfer-Encoding: binary", "Transfer-Encoding: identity")),
    LARGE_BODY(d -> d.padding = 60_000 + d.random.nextInt(300_000)),
    IN_PIECES(d -> d.inPieces = true),
    HEAD(d -> d.method = "HEAD"),
    UNREAD_UPLOAD(d -> {
        d.method = d.pick("POST", "PUT", "DELETE");
        d.upload = new byte[d.random.nextInt(3000)];
    }),
    LARGE_UPLOAD(d -> {
        d.method = "POST";
        d.upload = new byte[400_000];
        d.before += "[ -z \"$CONTENT_LENGTH\" ] || head -c \"$CONTENT_LENGTH\" >/dev/null\n";
    }),
    TEE(d -> d.before += "exec > >(tee /dev/null)\n"),
    SLOW_FILTER(d -> d.before += "exec > >(sleep 0.1; cat)\n"),
    STDERR_FILTER(d -> d.before += "exec 2> >(cat >&2)\n"),
    CLOSED_DESCRIPTOR(d -> d.before += d.pick("exec <&-\n", "exec 2>&-\n", "exec 2>/dev/null\n")),
    NOISE_ON_STDERR(d -> d.before += d.pick("echo note >&2\n", "printf half >&2\n", "seq 20000 >&2\n")),
    OUTPUT_FROM_A_JOB(d -> d.around = d.pick("(%s) &", "(sleep 0.1; %s) &")),
    PIPELINE(d -> d.around = "(%s) | cat"),
    JOB_LEFT_BEHIND(d ->
            d.after += d.pick("sleep 0.1 &\n", "(sleep 0.1; echo note >&2) >/dev/null &\n", "setsid sleep 0.1 &\n")),
    WORK_AFTER_CLOSING(d -> d.around = "%s; exec >&-; sleep 0.05"),
    FAILING_EXIT(d -> d.after += d.pick("exit 1\n", "exit 255\n", "no-such-command\n")),

    DEATH_BY_SIGNAL("a program that a signal kills", d -> d.after = d.pick("kill -KILL $$\n", "kill -TERM $$\n")),
    TRUE_CHUNKS("a body in chunks", d -> {
        d.headers.add("Transfer-Encoding: chunked");
        d.body = "5\r\nhello\r\n0\r\n\r\n";
    }),
    EMPTY_LOCATION("an empty `Location`", d -> d.header("Location:")),
    STATED_200_UNCHANGED("`Status: 200` and a `Last-Modified`", d -> {
        d.headers.addAll(List.of("Status: 200", "Last-Modified: Mon, 01 Jan 2024 00:00:00 GMT"));
        d.requestHeaders.add("If-Modified-Since: Mon, 01 Jan 2024 00:00:00 GMT");
    }),
    CR_IN_A_VALUE("a CR within a header", d -> d.header("X-B: 1\rX-C: 2")),
    OUTPUT_AFTER_A_PAUSE("a job that writes after a pause", d -> d.after = "(sleep 3; echo late) &\n");

    /** The row of the manual that says how Gangway differs from both peers here, or nothing. */
    final String difference;

    final Consumer<ScriptDraft> change;

    Quirk(Consumer<ScriptDraft> change) {
        this("", change);
    }

    Quirk(String difference, Consumer<ScriptDraft> change) {
        this.difference = difference;
        this.change = change;
    }
}
