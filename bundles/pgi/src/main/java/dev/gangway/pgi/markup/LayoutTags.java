package dev.gangway.pgi.markup;

import dev.gangway.api.io.Bytes;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The {@code html} and {@code body} start tags of a layout, as one page's fragments add their own attributes to them. */
public final class LayoutTags {
    /** Matches the attributes whose values are statements, so that a fragment's can be appended to the layout's. */
    private static final Pattern STATEMENTS = Pattern.compile("style|on[a-z]+");

    /** A name that is not like this could end the tag, or swallow what follows it, when it is written out again. */
    private static final Pattern PLAIN_NAME = Pattern.compile("[\\w:.@-]+");

    private final byte[] source;
    private final Map<String, Tag> tags = new LinkedHashMap<>();

    /** A start tag, its place in the layout's source, and its attributes as written. */
    private record Tag(int start, int end, Map<String, String> attributes) {}

    /** Finds the tags in a layout. One that is inside a fallback, or has an ESI tag inside it, does not count. */
    @SuppressWarnings("ByteBufferBackingArray") // A markup's source is always a whole array.
    public LayoutTags(Markup layout) {
        source = layout.source().array();
        for (TagScanner tag = new TagScanner(source, 0, source.length); !tags.containsKey("body") && tag.next(); ) {
            Tag found = tag.isOfDocument() && (tag.opens("html") || tag.opens("body"))
                    ? new Tag(tag.start(), tag.end(), tag.attributes())
                    : null;
            if (found != null
                    && layout.parts().stream().anyMatch(part -> part instanceof TextSlice text && holds(text, found))) {
                tags.putIfAbsent(tag.name(), found);
            }
        }
    }

    /** Merges the attributes of a fragment's start tag into the layout's tag, and returns a note on each that is left out. */
    public List<Omission> merge(TextSlice startTag) {
        byte[] bytes = Bytes.of(List.of(startTag.slice())).toArray();
        TagScanner own = new TagScanner(bytes, 0, bytes.length);
        Tag layouts = own.next() ? tags.get(own.name()) : null;
        if (layouts == null) {
            return List.of(new Omission(
                    "the attributes of its <" + own.name()
                            + "> are left out, because the layout has no such tag; add one",
                    true));
        }
        List<Omission> omissions = new ArrayList<>(0);
        own.attributes().forEach((name, value) -> {
            if (!PLAIN_NAME.matcher(name).matches()) {
                omissions.add(new Omission(
                        "an attribute of its <" + own.name() + "> is left out, because its name is malformed", false));
            } else if (!add(layouts.attributes(), name, value)) {
                omissions.add(new Omission(
                        "the " + name + " of its <" + own.name() + "> gives way to the one that the page has", false));
            }
        });
        return omissions;
    }

    /** Adds one attribute, and tells whether its value is now in effect. */
    private static boolean add(Map<String, String> attributes, String name, String value) {
        String earlier = attributes.putIfAbsent(name, value);
        if (earlier == null || earlier.equals(value)) {
            return true;
        } else if (name.equals("class")) {
            attributes.put(
                    name,
                    Stream.of((earlier + " " + value).strip().split("\\s+", -1))
                            .distinct()
                            .collect(Collectors.joining(" ")));
            return true;
        } else if (STATEMENTS.matcher(name).matches()) {
            // The line end closes a // comment at the end of an event handler.
            attributes.put(name, earlier + (name.equals("style") ? ";" : "\n;") + value);
            return true;
        }
        return false;
    }

    /** Passes on a piece of the page's text, in order, with the merged tags in place of the layout's own if it holds any of those. */
    public void rewrite(TextSlice text, Consumer<TextSlice> onText, Consumer<TextSlice> onMergedTag) {
        int done = text.from();
        for (Map.Entry<String, Tag> entry : tags.entrySet()) {
            Tag tag = entry.getValue();
            if (holds(text, tag)) {
                onText.accept(text.cut(done, tag.start()));
                onMergedTag.accept(spell(entry.getKey(), tag));
                done = tag.end();
            }
        }
        onText.accept(done == text.from() ? text : text.cut(done, text.from() + text.length()));
    }

    private boolean holds(TextSlice text, Tag tag) {
        return text.isOf(source) && text.from() <= tag.start() && tag.end() <= text.from() + text.length();
    }

    private static TextSlice spell(String name, Tag tag) {
        StringBuilder out = new StringBuilder("<").append(name);
        tag.attributes().forEach((attribute, value) -> out.append(' ')
                .append(attribute)
                .append("=\"")
                .append(value.replace("\"", "&quot;"))
                .append('"'));
        return TextSlice.of(out.append('>').toString().getBytes(StandardCharsets.UTF_8));
    }
}
