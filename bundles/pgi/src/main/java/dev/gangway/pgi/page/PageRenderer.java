package dev.gangway.pgi.page;

import dev.gangway.api.io.Bytes;
import dev.gangway.pgi.markup.Include;
import dev.gangway.pgi.markup.Markup;
import dev.gangway.pgi.markup.Omission;
import dev.gangway.pgi.markup.TextSlice;
import dev.gangway.pgi.run.Output;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/** A tree of fragments as the slices of one document. No byte is copied or read. */
final class PageRenderer {
    private static final TextSlice LINE_END = TextSlice.of(new byte[] {'\n'});

    /** An odd constant with well-mixed bits: 2^64 over the golden ratio. */
    private static final long MIX = 0x9e3779b97f4a7c15L;

    private final Fragment top;
    private final PageHead head;
    private final List<ByteBuffer> slices = new ArrayList<>(32);
    private long digest;
    private boolean headFilled;
    private boolean titled;

    PageRenderer(Fragment top, Fragment primary, BiConsumer<Fragment, Omission> omitted) {
        this.top = top;
        this.head = new PageHead(top, primary);
        if (top.output() instanceof Output.Html html) {
            add(top, html.markup());
        }
        head.report(headFilled, titled, omitted);
    }

    Bytes body() {
        return Bytes.of(slices);
    }

    /** A digest of the document, made from those of its pieces. */
    long digest() {
        return digest;
    }

    private void add(Fragment owner, Markup markup) {
        List<Markup.Part> parts = markup.parts();
        if (markup.title().isEmpty()) {
            add(owner, parts);
            return;
        }
        Markup.Range title = markup.title().get();
        add(owner, parts.subList(0, title.from()));
        addTitle(owner == top);
        add(owner, parts.subList(title.to(), parts.size()));
    }

    /** The title takes the first place that there is for one, except that the layout's stays where it was written. */
    private boolean addTitle(boolean atLayouts) {
        PageHead.Title title = head.title();
        if (titled || title == null || (title.inline() && title.owner() == top && !atLayouts)) {
            return false;
        }
        titled = true;
        add(title.owner(), title.parts());
        return true;
    }

    private void add(Fragment owner, List<Markup.Part> parts) {
        for (Markup.Part part : parts) {
            if (part instanceof TextSlice text) {
                add(text);
            } else if (part instanceof Include include) {
                Fragment fragment = owner.of(include);
                if (fragment != null && fragment.output() instanceof Output.Html html) {
                    add(fragment, html.markup());
                } else {
                    add(owner, include.fallback());
                }
            } else if (!headFilled) {
                headFilled = true;
                addHeadItems();
            }
        }
    }

    private void addHeadItems() {
        if (addTitle(false)) {
            add(LINE_END);
        }
        for (TextSlice item : head.items()) {
            add(item);
            add(LINE_END);
        }
    }

    private void add(TextSlice text) {
        slices.add(text.slice());
        digest = Long.rotateLeft((digest + text.length()) * MIX ^ text.digest(), 29) * MIX;
    }
}
