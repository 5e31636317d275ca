package dev.gangway.pgi.markup;

import dev.gangway.api.memory.MemoryAccount;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Makes a fragment of a whole document: keeps what is inside {@code body}, and lifts the title, links, styles and scripts
 * out of {@code head}. HTML lets a document leave those two tags out, and then its body starts with the first thing that
 * cannot be in a head. Output with no sign of being a document is a fragment already, and is left alone.
 */
public final class ImplicitPipe {
    private static final List<String> PAIRED = List.of("title", "style", "script");
    /** What is in these two must not come out bare: a style for those without scripts would apply to all. */
    private static final List<String> WRAPPERS = List.of("noscript", "template");

    private static final List<String> ALSO_IN_HEAD = List.of("html", "head", "meta", "link", "base");

    private ImplicitPipe() {}

    /** A document in two parts. */
    public static final class Stripped {
        private final HeadItems head;
        private final byte[] body;

        private Stripped(HeadItems head, byte[] body) {
            this.head = head;
            this.body = body;
        }

        public HeadItems head() {
            return head;
        }

        public byte[] body() {
            return body;
        }
    }

    /** The copies that it makes are charged to {@code memory}. */
    public static Stripped strip(byte[] html, MemoryAccount memory) {
        int start = -1;
        int bodyEnd = -1;
        int htmlEnd = html.length;
        for (TagScanner tags = new TagScanner(html, 0, html.length); tags.next(); ) {
            if (tags.opens("body") && start < 0) {
                start = tags.end();
            } else if (tags.closes("body")) {
                bodyEnd = tags.start();
            } else if (tags.closes("html")) {
                htmlEnd = tags.start();
            }
        }
        start = start < 0 ? impliedBodyStart(html) : start;
        if (start == 0) {
            return new Stripped(HeadItems.NONE, html);
        }
        int end = bodyEnd >= start ? bodyEnd : htmlEnd >= start ? htmlEnd : html.length;
        memory.charge(html.length);
        return new Stripped(lift(html, start, memory), Arrays.copyOfRange(html, start, end));
    }

    private static int impliedBodyStart(byte[] html) {
        TagScanner tags = new TagScanner(html, 0, html.length);
        boolean document = false;
        int end = 0;
        while (tags.next() && isBlank(html, end, tags.start())) {
            document |= tags.isDoctype() || tags.opens("html") || tags.opens("head") || tags.opens("title");
            boolean inHead = tags.isDeclaration()
                    || tags.closes("head")
                    || ALSO_IN_HEAD.stream().anyMatch(tags::opens);
            if (!inHead && !skipPaired(tags, PAIRED)) {
                break;
            }
            end = tags.end();
        }
        return document ? end : 0;
    }

    private static HeadItems lift(byte[] html, int headEnd, MemoryAccount memory) {
        Optional<TextSlice> title = Optional.empty();
        List<TextSlice> others = new ArrayList<>();
        for (TagScanner tags = new TagScanner(html, 0, headEnd); tags.next(); ) {
            int start = tags.start();
            boolean isTitle = tags.opens("title");
            if (tags.opens("link") || skipPaired(tags, PAIRED) || skipPaired(tags, WRAPPERS)) {
                memory.charge(HeadItems.ITEM_BYTES);
                TextSlice item = TextSlice.of(Arrays.copyOfRange(html, start, tags.end()));
                if (!isTitle) {
                    others.add(item);
                } else if (title.isEmpty()) {
                    title = Optional.of(item);
                }
            }
        }
        return new HeadItems(title, List.copyOf(others));
    }

    /** Moves from the start tag of one of {@code names} to its end tag, and tells whether it has. */
    private static boolean skipPaired(TagScanner tags, List<String> names) {
        for (String name : names) {
            if (tags.opens(name)) {
                while (tags.next()) {
                    if (tags.closes(name)) {
                        return true;
                    }
                }
                return false;
            }
        }
        return false;
    }

    private static boolean isBlank(byte[] html, int from, int to) {
        return IntStream.range(from, to).allMatch(i -> TagScanner.isSpace(html[i]));
    }
}
