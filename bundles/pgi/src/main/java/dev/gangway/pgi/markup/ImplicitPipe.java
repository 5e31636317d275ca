package dev.gangway.pgi.markup;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.memory.MemoryAccount;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Cuts a whole HTML document down to a fragment, which PGI calls the implicit pipe.
 *
 * <p>The elements of the head are lifted out for the layout. The doctype and the {@code html}, {@code head} and {@code
 * body} tags are dropped. Everything that a browser would put in the body is kept: that starts with the first thing
 * that cannot be in a head, with or without a {@code <body>}, and goes on past {@code </body>}. Output that does not
 * look like a whole document is left alone.
 */
public final class ImplicitPipe {
    private static final List<String> FRAME = List.of("html", "head", "body");
    private static final List<String> EMPTY = List.of("meta", "link", "base");
    private static final List<String> PAIRED = List.of("title", "style", "script");

    /** Elements that are lifted whole. Otherwise a style inside {@code noscript} would apply to every visitor. */
    private static final List<String> WRAPPERS = List.of("noscript", "template");

    /** The attributes of {@code <html>} that can be dropped without a note, because the layout has its own. */
    private static final Pattern SELF_DESCRIPTION = Pattern.compile("lang|version|xml.*");

    private static final Omission FRAMES =
            new Omission("browsers show no <frameset> inside a page; have it print a document without frames", true);

    /**
     * A limit on the attributes that are read. It is more than any real {@code meta}, {@code html} or {@code body} tag
     * has.
     */
    private static final int MOST_ATTRIBUTES = 64;

    /** A document has one {@code html} and one {@code body} tag, or a few if it is sloppy. Any more are dropped. */
    private static final int MOST_TAGS_KEPT = 8;

    private final byte[] html;
    private final MemoryAccount memory;
    private final List<HeadItems.Item> items = new ArrayList<>();
    private final Map<String, Omission> omissions = new LinkedHashMap<>();
    private final ByteArrayOutputStream body;
    private final int bodyTag;
    private final boolean keepsAttributes;

    /** The offset before which everything has been lifted, dropped or copied. */
    private int done;

    private int tagsKept;
    private boolean hadDoctype;
    private boolean inHeadElement;
    private boolean inBody;
    private boolean afterBody;

    /** A document that has been split into the items of its head and the bytes of its body. */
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

    private ImplicitPipe(byte[] html, int bodyTag, boolean keepsAttributes, MemoryAccount memory) {
        this.keepsAttributes = keepsAttributes;
        this.html = html;
        this.bodyTag = bodyTag;
        this.memory = memory;
        this.body = new ByteArrayOutputStream(html.length);
    }

    /** Splits a document, and drops the attributes of its {@code html} and {@code body}. Copies are charged to {@code memory}. */
    public static Stripped strip(byte[] html, MemoryAccount memory) {
        return strip(html, false, memory);
    }

    /** Splits a document. If it {@code keepsAttributes}, those of {@code html} and {@code body} are among the head items. */
    public static Stripped strip(byte[] html, boolean keepsAttributes, MemoryAccount memory) {
        int bodyTag = findBodyTag(html);
        if (bodyTag < 0 && !beginsAsDocument(html)) {
            return new Stripped(HeadItems.NONE, html);
        }
        memory.charge(2L * html.length);
        Stripped stripped = new ImplicitPipe(html, bodyTag, keepsAttributes, memory).strip();
        memory.release(html.length);
        return stripped;
    }

    private static int findBodyTag(byte[] html) {
        for (TagScanner tags = new TagScanner(html, 0, html.length); tags.next(); ) {
            if (tags.opens("body") && tags.isOfDocument()) {
                return tags.start();
            }
        }
        return -1;
    }

    private static boolean beginsAsDocument(byte[] html) {
        TagScanner tags = new TagScanner(html, 0, html.length);
        for (int end = 0; tags.next() && isBlank(html, end, tags.start()); end = tags.end()) {
            if (tags.isDoctype() || tags.opensAny(FRAME) || tags.opens("title")) {
                return true;
            }
            if (!tags.isDeclaration() && !tags.opensAny(EMPTY) && !(tags.opensAny(PAIRED) && tags.next())) {
                break;
            }
        }
        return false;
    }

    private Stripped strip() {
        for (TagScanner tags = new TagScanner(html, 0, html.length); tags.next(); ) {
            if (tags.start() >= done && tags.isOfDocument()) {
                take(tags);
            }
        }
        copyUpTo(html.length);
        return new Stripped(new HeadItems(List.copyOf(items), List.copyOf(omissions.values())), body.toByteArray());
    }

    private void take(TagScanner tag) {
        inBody = inBody || !isBlank(html, done, tag.start());
        if (tag.isDoctype() || tag.opensAny(FRAME) || FRAME.stream().anyMatch(tag::closes)) {
            dropFrame(tag);
        } else if (!inBody && tag.isDeclaration()) {
            done = tag.end();
        } else if (!lift(tag)) {
            inBody = true;
            if (tag.opens("frameset")) {
                omissions.putIfAbsent("frameset", FRAMES);
            }
        }
    }

    private void dropFrame(TagScanner tag) {
        copyUpTo(tag.start());
        done = tag.end();
        if (tag.isDoctype() && !hadDoctype) {
            // Only the first doctype is measured like this, since the search may run to the end of the document.
            hadDoctype = true;
            done = Math.min(new HtmlBytes(html, html.length).doctypeEnd(tag.start()) + 1, html.length);
        }
        inHeadElement = tag.opens("head") || (inHeadElement && !tag.closes("head"));
        inBody |= tag.opens("body");
        afterBody |= tag.closes("body") || tag.closes("html");
        if (!tag.opens("body") && !tag.opens("html")) {
            return;
        }
        if (keepsAttributes && !attributes(tag).isEmpty() && ++tagsKept <= MOST_TAGS_KEPT) {
            addItem(HeadItems.Kind.ATTRIBUTES, tag.start(), tag.end());
        } else {
            String lost = attributes(tag).keySet().stream()
                    .filter(name -> name.length() <= 40
                            && !SELF_DESCRIPTION.matcher(name).matches())
                    .collect(joining(" "));
            if (!lost.isEmpty()) {
                String text =
                        "the attributes of its <" + tag.name() + "> (" + lost + ") are left out, since that tag is the"
                                + " layout's; put them there, or set attributes = true for the porthole";
                omissions.putIfAbsent(tag.name(), new Omission(text, (" " + lost).contains(" on")));
            }
        }
    }

    /**
     * Moves the element that {@code tag} opens to the head items if it belongs there, and tells whether it did.
     *
     * <p>A PHP warning before the doctype makes a browser begin the body early, but the elements after it were still
     * written as a head, so they are lifted. Scripts are the exception. They stay in place, after the content that they
     * may refer to.
     */
    private boolean lift(TagScanner tag) {
        boolean wrapper = tag.opensAny(WRAPPERS);
        boolean writtenAsHead = tag.start() < bodyTag;
        boolean belongs =
                inBody ? writtenAsHead && !wrapper && !tag.opens("script") : !wrapper || writtenAsHead || inHeadElement;
        int end = !belongs ? -1 : tag.opensAny(EMPTY) ? tag.end() : wrapper || tag.opensAny(PAIRED) ? endOf(tag) : -1;
        if (end < 0) {
            return false;
        }
        copyUpTo(tag.start());
        done = end;
        kind(tag).ifPresent(kind -> addItem(kind, tag.start(), end));
        return true;
    }

    private void addItem(HeadItems.Kind kind, int start, int end) {
        memory.charge(HeadItems.ITEM_BYTES);
        items.add(new HeadItems.Item(kind, TextSlice.of(Arrays.copyOfRange(html, start, end))));
    }

    /**
     * Classifies a lifted element. The result is empty for a {@code meta} that names the encoding, since the fragment
     * has been converted to UTF-8.
     */
    private static Optional<HeadItems.Kind> kind(TagScanner tag) {
        Map<String, String> meta = tag.opens("meta") ? attributes(tag) : Map.of();
        if (meta.containsKey("charset") || "content-type".equalsIgnoreCase(meta.get("http-equiv"))) {
            return Optional.empty();
        }
        boolean directive = tag.opens("base") || meta.containsKey("http-equiv");
        return Optional.of(
                tag.opens("title")
                        ? HeadItems.Kind.DOCUMENT_TITLE
                        : directive ? HeadItems.Kind.DIRECTIVE : HeadItems.Kind.SHARED);
    }

    /**
     * Returns the offset after the element that {@code tag} opens, or -1 if the element does not end before the body.
     */
    private int endOf(TagScanner tag) {
        String name = tag.name();
        TagScanner ahead = new TagScanner(html, tag.start(), bodyTag < 0 ? html.length : bodyTag);
        for (int depth = 0; ahead.next(); ) {
            depth += ahead.opens(name) ? 1 : ahead.closes(name) ? -1 : 0;
            if (depth == 0) {
                return ahead.end();
            }
        }
        return -1;
    }

    /** Copies the text up to {@code end} into the fragment, unless it is only white space outside the body. */
    private void copyUpTo(int end) {
        if ((inBody && !afterBody) || !isBlank(html, done, end)) {
            body.write(html, done, end - done);
        }
    }

    private static Map<String, String> attributes(TagScanner tag) {
        return tag.attributeCount() > MOST_ATTRIBUTES ? Map.of() : tag.attributes();
    }

    private static boolean isBlank(byte[] html, int from, int to) {
        return new HtmlBytes(html, to).skipSpace(from) >= to;
    }
}
