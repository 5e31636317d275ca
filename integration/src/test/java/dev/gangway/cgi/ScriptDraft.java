package dev.gangway.cgi;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;

/** A shell script and a request for it, both correct until a {@link Quirk} has been at them. */
final class ScriptDraft {
    final Random random;
    final List<String> headers = new ArrayList<>(List.of("Content-Type: text/plain", "X-A: 1"));
    final List<String> requestHeaders = new ArrayList<>();
    String opening = "";
    String lineEnd = "\n";
    String body;

    /** How many zeros follow the body. */
    int padding;

    /** The Content-Length to print, given the true one. */
    IntFunction<String> length;

    String method = "GET";
    byte[] upload;
    boolean inPieces;

    /** Shell commands before and after the output, and around it, where it stands as {@code %s}. */
    String before = "";

    String around = "%s";
    String after = "";

    ScriptDraft(Random random) {
        this.random = random;
        this.body = pick("hello\n", "<html>\n\n<p>caf\u00c3\u00a9", "{\"a\": 1}", "A: 2\n\nmore", "\r\n\0\u00ff", "");
    }

    String pick(String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    /** Adds one of these lines, anywhere among the headers. */
    void header(String... choices) {
        headers.add(random.nextInt(headers.size() + 1), pick(choices));
    }

    /** Once it has printed everything, it makes a file in {@code marks} with its own name and that of the server. */
    String text() {
        List<String> lines = new ArrayList<>(headers);
        if (length != null) {
            lines.add("Content-Length: " + length.apply(body.length() + padding));
        }
        String output = opening + String.join(lineEnd, lines) + lineEnd + lineEnd + body;
        int cut = inPieces ? random.nextInt(output.length()) : 0;
        String print = (inPieces ? printf(output.substring(0, cut)) + "; sleep 0.03; " : "")
                + printf(output.substring(cut))
                + (padding > 0 ? "; head -c " + padding + " /dev/zero" : "");
        return "#!/bin/bash\n" + before + around.replace("%s", print) + "\n" + ": >\"../marks/${0##*/}-$HTTP_X_WAY\"\n"
                + after;
    }

    private static String printf(String octets) {
        return octets.chars()
                .mapToObj(c ->
                        c >= ' ' && c < 0x7f && "'\\%".indexOf(c) < 0 ? Character.toString(c) : "\\%03o".formatted(c))
                .collect(joining("", "printf -- '", "'"));
    }
}
