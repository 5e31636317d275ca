package dev.gangway.pgi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.pgi.markup.Charsets;
import dev.gangway.pgi.markup.ImplicitPipe;
import dev.gangway.pgi.markup.Include;
import dev.gangway.pgi.markup.IncludeScanner;
import dev.gangway.testing.Browser;
import dev.gangway.testing.Checkout;
import dev.gangway.testing.Patience;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Seeded random HTML, and every short byte sequence of every encoding, read by Gangway and by Chromium. */
class MarkupAgainstChromiumTest {
    private static final int CASES = 5_000;
    private static final String PROBE = "@";

    /** What changes the tokenizer's state. */
    private static final List<String> TOKENS = words(
            """
            @|@|@|@|@| |x|-|--|!|>|< |/|=|"|'|<!--|-->|--!>|<!-|<!|<?|</ |</>|<![CDATA[|]]>|<!doctype |<a |<a b="|<a b='|<a b=|</a |\
            <script>|<SCRIPT |<script/>|<scripts>|</script>|</script |</scripts>|<script><!--|<style>|</style>|</STYLE/|<textarea>|\
            </textarea>|<title>|</title>|<xmp>|</xmp>|<iframe>|</iframe>|<noembed>|</noembed>|<noframes>|</noframes>|<template>|</template>""");

    private static final List<String> DRAWING = words(
            "@|<g/>|<style/>|<script href='a'/>|<title>@</pgi-include></title>|<![CDATA[ > @ ]]>|<svg></svg>|"
                    + "<desc><style>@</style></desc>|<foreignObject><![CDATA[ > @ ]]>@</pgi-include><textarea/>@</textarea></foreignObject>");

    private static final List<String> DOCUMENT = words(
            """
            <!doctype html>|<html>|<head>|</head>|<body>|</body>|</html>| |<!-- <body> -->| w# | w# |<hr id=#>|<div id=#></div>|\
            <title>t# <body></title>|<meta name=#>|<meta http-equiv=#>|<base href=#>|<link rel=#>|<style> s# </body> </style>|\
            <script> j# </script>|<script><!-- j# <script></script></head> --></script>|<noscript><link rel=#></noscript>|\
            <template><template><hr id=#></template><title>u#</title></template>|<textarea> a# </html> </textarea>|\
            <svg><title> v# </title><style/></svg>|<iframe> i# <body> </iframe>""");

    private static final String PARSE =
            """
            const parse = html => new DOMParser().parseFromString(html, 'text/html');
            const nodes = node => [...(node.content?.childNodes ?? node.childNodes)].flatMap(child => [child, ...nodes(child)]);
            const isHtml = node => node.namespaceURI.endsWith('xhtml');
            """;

    private static Browser browser;

    private final Random random = new Random(15);
    private int serial;

    @BeforeAll
    static void start() {
        browser = new Browser();
        browser.driver().manage().timeouts().scriptTimeout(Patience.LIMIT);
        browser.driver().get("about:blank");
    }

    @AfterAll
    static void stop() {
        browser.close();
    }

    @Test
    void anIncludeIsFoundWhereChromiumFindsATag() {
        List<String> soups =
                Stream.generate(() -> soup(TOKENS, 14)).limit(CASES).collect(Collectors.toList());
        Stream.generate(() -> "<svg>" + soup(DRAWING, 5) + "</svg>" + soup(TOKENS, 4))
                .limit(CASES / 5)
                .forEach(soups::add);

        // PGI's tags also count in the elements that hold only text, other than script, style and textarea.
        List<String> expected = ask(
                """
                nodes(parse('<body>' + input)).flatMap(node => node.localName == 'pgi-include' ? [node.getAttribute('pgi-name')]
                    : node.data && /^(title|xmp|iframe|noembed|noframes)$/.test(node.parentNode.localName) && isHtml(node.parentNode)
                    ? node.data.match(/(?<=pgi-name=)p\\d+/g) ?? [] : []).join(' ')""",
                soups);

        assertThat(expected).filteredOn(names -> !names.isEmpty()).hasSizeGreaterThan(CASES / 5);
        for (int i = 0; i < soups.size(); i++) {
            assertThat(IncludeScanner.scan(soups.get(i).getBytes(UTF_8)).parts().stream()
                            .flatMap(part -> part instanceof Include include
                                    ? Stream.of(include.name().text())
                                    : Stream.empty())
                            .collect(joining(" ")))
                    .as(soups.get(i))
                    .isEqualTo(expected.get(i));
        }
    }

    @Test
    void theImplicitPipeLosesNoElementAndNoWord() {
        List<String> documents =
                Stream.generate(() -> soup(DOCUMENT, 12)).limit(CASES).toList();
        String contents =
                """
                (page => page.title + ': ' + nodes(page).flatMap(node => node.nodeType == Node.TEXT_NODE ? node.data.split(' ')
                    : node.nodeType == Node.ELEMENT_NODE ? [node.cloneNode().outerHTML] : []).filter(Boolean).sort().join(' '))(parse(input))""";

        List<String> before = ask(contents, documents);
        List<String> after = ask(
                contents,
                documents.stream().map(MarkupAgainstChromiumTest::inLayout).toList());

        for (int i = 0; i < documents.size(); i++) {
            assertThat(after.get(i)).as(documents.get(i)).isEqualTo(before.get(i));
        }
    }

    @Test
    void everyLabelDecodesAsInChromium() throws IOException {
        List<String> lines = Files.readAllLines(
                Checkout.TOP.resolve("bundles/pgi/src/main/resources/dev/gangway/pgi/markup/encoding-labels.txt"));
        Map<String, List<String>> differences = new TreeMap<>();
        for (String line : lines.stream()
                .filter(line -> !line.startsWith("#") && !line.startsWith("utf-"))
                .toList()) {
            List<String> labels = List.of(line.split(" ", -1));
            assertThat(ask("new TextDecoder(input).encoding.replace(/-i$/, '').replace('gbk', 'gb18030')", labels))
                    .containsOnly(labels.get(0));
            List<String> codes = codes(labels.get(0));
            List<String> expected = ask(
                    "[...new TextDecoder('" + labels.get(0)
                            + "').decode(Uint8Array.from(input.match(/../g), b => parseInt(b, 16)))].map(c => c.codePointAt(0)).join()",
                    codes);
            for (int i = 0; i < codes.size(); i++) {
                byte[] utf8 = Charsets.toUtf8(
                        HexFormat.of().parseHex(codes.get(i)), "text/plain; charset=" + labels.get(i % labels.size()));
                String found = new String(utf8, UTF_8)
                        .codePoints()
                        .mapToObj(Integer::toString)
                        .collect(joining(","));
                if (!found.equals(expected.get(i)) && !isAllowed(labels.get(0), codes.get(i), found, expected.get(i))) {
                    differences
                            .computeIfAbsent(labels.get(0), name -> new ArrayList<>())
                            .add(codes.get(i) + " " + found + " " + expected.get(i));
                }
            }
        }
        assertThat(differences).isEmpty();
    }

    /**
     * A code of the user-defined areas stays a private character, where a browser gives up. And Chromium garbles the four
     * codes of Big5 that stand for two characters.
     */
    private static boolean isAllowed(String encoding, String code, String found, String expected) {
        int character = Integer.parseInt(found.split(",", -1)[1]);
        boolean userDefined = Character.getType(character) == Character.PRIVATE_USE && expected.startsWith("97,65533,");
        return (userDefined && encoding.matches("big5|euc-kr"))
                || (encoding.equals("big5") && code.matches("6188(62|64|a3|a5).*"));
    }

    /** In hexadecimal, each after a letter and before two quotes. */
    private static List<String> codes(String encoding) {
        HexFormat hex = HexFormat.of();
        Stream<String> codes = IntStream.range(0x20, 0x100).mapToObj(b -> hex.toHexDigits((byte) b));
        if (encoding.equals("iso-2022-jp")) {
            codes = IntStream.range(0, 94 * 94)
                    .mapToObj(i -> "1b2442" + hex.toHexDigits((short) (0x2121 + i / 94 * 256 + i % 94)) + "1b2842");
        } else if (encoding.matches("shift_jis|euc-..|gb18030|big5")) {
            codes = IntStream.range(0x8000, 0x10000)
                    .filter(pair -> (pair & 0xff) >= 0x20)
                    .mapToObj(pair -> hex.toHexDigits((short) pair));
        }
        return codes.map(code -> "61" + code + "2222").toList();
    }

    private static String inLayout(String document) {
        try (MemoryAccount memory = MemoryBudget.HEAP.openUncut()) {
            ImplicitPipe.Stripped stripped = ImplicitPipe.strip(document.getBytes(UTF_8), memory);
            return stripped.head().items().stream()
                            .map(item -> item.text().toString())
                            .collect(joining("", "<head>", "</head><body>"))
                    + new String(stripped.body(), UTF_8);
        }
    }

    private String soup(List<String> words, int most) {
        String soup = random.ints(1 + random.nextInt(most), 0, words.size())
                .mapToObj(words::get)
                .collect(joining());
        return Pattern.compile("[@#]")
                .matcher(soup)
                .replaceAll(mark ->
                        mark.group().equals(PROBE) ? "<pgi-include pgi-name=p" + ++serial + " />" : "" + ++serial);
    }

    /** The value in Chromium of {@code expression} for each of {@code inputs}, which it knows as "input". */
    private static List<String> ask(String expression, List<String> inputs) {
        Object answer = browser.driver()
                .executeScript(
                        PARSE + "return arguments[0].split('\\n').map(input => " + expression + ").join('\\n');",
                        String.join("\n", inputs));
        List<String> values = List.of(String.valueOf(answer).split("\n", -1));
        assertThat(values.size()).isEqualTo(inputs.size());
        return values;
    }

    private static List<String> words(String barred) {
        return List.of(barred.split("\\|", -1));
    }
}
