package dev.gangway.pgi.page;

import dev.gangway.api.io.Bytes;
import dev.gangway.pgi.markup.Include;
import dev.gangway.pgi.markup.Markup;
import dev.gangway.pgi.markup.TextSlice;
import dev.gangway.pgi.run.Output;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** A tree of fragments as the slices of one document. No byte is copied or read. */
final class PageRenderer {
    private static final TextSlice LINE_END = TextSlice.of(new byte[] {'\n'});

    /** An odd constant with well-mixed bits: 2^64 over the golden ratio. */
    private static final long MIX = 0x9e3779b97f4a7c15L;

    private final Fragment top;
    private final Fragment primary;
    private final List<ByteBuffer> slices = new ArrayList<>(32);
    private long digest;
    private boolean headFilled;

    PageRenderer(Fragment top, Fragment primary) {
        this.top = top;
        this.primary = primary;
        if (top.output() instanceof Output.Html html) {
            add(top, html.markup().parts());
        }
    }

    Bytes body() {
        return Bytes.of(slices);
    }

    /** A digest of the document, made from those of its pieces. */
    long digest() {
        return digest;
    }

    private void add(Fragment owner, List<Markup.Part> parts) {
        for (Markup.Part part : parts) {
            if (part instanceof TextSlice text) {
                add(text);
            } else if (part instanceof Include include) {
                Fragment fragment = owner.of(include);
                if (fragment != null && fragment.output() instanceof Output.Html html) {
                    add(fragment, html.markup().parts());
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
        Set<TextSlice> items = new LinkedHashSet<>();
        if (primary.output() instanceof Output.Html html) {
            html.headItems().title().ifPresent(items::add);
        }
        top.walk(fragment -> {
            if (fragment.output() instanceof Output.Html html) {
                items.addAll(html.headItems().others());
            }
        });
        for (TextSlice item : items) {
            add(item);
            add(LINE_END);
        }
    }

    private void add(TextSlice text) {
        slices.add(text.slice());
        digest = Long.rotateLeft((digest + text.length()) * MIX ^ text.digest(), 29) * MIX;
    }
}
