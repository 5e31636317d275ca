package dev.gangway.gopher;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.text.Octets;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Walks a hole from its root, and writes down each answer in a form that does not depend on the server's habits. */
final class Crawl {
    static final String HOST = "hole.example";
    static final String REFUSED = "(refused)";

    private static final Pattern ESCAPE = Pattern.compile("#([0-3][0-7]{2})|%(\\p{XDigit}{2})");
    private static final Pattern ERROR = Pattern.compile("3[^\t\n]*\t|Error: ");

    private final UnaryOperator<String> server;
    private final Map<String, String> answers = new TreeMap<>();

    private Crawl(UnaryOperator<String> server) {
        this.server = server;
    }

    /** The answers by request. Each of {@code unlinked} is a type and a selector that no menu has to offer. */
    static Map<String, String> of(UnaryOperator<String> server, String... unlinked) {
        Crawl crawl = new Crawl(server);
        crawl.visit('1', "/");
        Stream.of(unlinked).forEach(item -> crawl.visit(item.charAt(0), item.substring(1)));
        return crawl.answers;
    }

    private void visit(char type, String selector) {
        String request = selector + (type == '7' ? "\t+1 nice hole" : "");
        String key = plain(request);
        if (answers.putIfAbsent(key, "") != null) {
            return;
        }
        String reply = server.apply(request + "\r\n").replace("\r\n", "\n");
        if (ERROR.matcher(reply).lookingAt()) {
            answers.put(key, REFUSED);
        } else if (type == '1' || type == '7') {
            answers.put(
                    key,
                    reply.lines()
                            .takeWhile(line -> !line.equals("."))
                            .map(this::follow)
                            .collect(joining("\n")));
        } else {
            answers.put(key, reply);
        }
    }

    private String follow(String line) {
        String[] fields = line.split("\t", -1);
        if (line.startsWith("i") || fields.length < 4) {
            return fields[0];
        } else if (!fields[2].equals(HOST)) {
            return String.join(" ", fields[0], plain(fields[1]), fields[2], fields[3]);
        } else if (!fields[1].startsWith("URL:")) {
            visit(line.charAt(0), fields[1]);
        }
        return fields[0] + " " + plain(fields[1]);
    }

    /** Servers differ in what they escape in a selector, and in whether a folder's ends in a slash. */
    private static String plain(String selector) {
        String octets = ESCAPE.matcher(Octets.of(selector))
                .replaceAll(code -> Matcher.quoteReplacement(Character.toString(
                        code.group(1) == null
                                ? Integer.parseInt(code.group(2), 16)
                                : Integer.parseInt(code.group(1), 8))));
        return Octets.text(octets).replaceFirst("(?<=.)/$", "");
    }

    /** The requests that two crawls answer differently, with both answers. */
    static Map<String, List<String>> differences(Map<String, String> peer, Map<String, String> gangway) {
        Map<String, List<String>> different = new TreeMap<>();
        Stream.concat(peer.keySet().stream(), gangway.keySet().stream())
                .filter(key -> !Objects.equals(peer.get(key), gangway.get(key)))
                .forEach(key -> different.put(
                        key,
                        List.of(peer.getOrDefault(key, "(not linked)"), gangway.getOrDefault(key, "(not linked)"))));
        return different;
    }
}
