package dev.gangway.pgi.page;

import dev.gangway.api.io.Bytes;
import dev.gangway.internal.web.Piece;
import dev.gangway.pgi.markup.Include;
import dev.gangway.pgi.markup.LayoutTags;
import dev.gangway.pgi.markup.Markup;
import dev.gangway.pgi.markup.TextSlice;
import dev.gangway.pgi.run.Output;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Turns a tree of fragments into the slices of one document, without copying or reading a byte. A fragment that has not come yet
 * leaves a gap.
 */
final class PageRenderer {
    private static final TextSlice LINE_END = TextSlice.of(new byte[] {'\n'});

    /** The digest is mixed with this constant, which is 2^64 divided by the golden ratio. */
    private static final long MIX = 0x9e3779b97f4a7c15L;

    private final Fragment top;
    private final PageHead head;
    private final List<Piece> pieces = new ArrayList<>(32);
    private final List<Gap> gaps = new ArrayList<>(0);
    /** While the gaps of a streamed page are being filled, this is told of each fragment that goes into one. */
    private @Nullable Consumer<Fragment> onLate;

    /** The layout's {@code html} and {@code body} tags, if some fragment adds attributes to them. */
    private @Nullable LayoutTags layoutTags;

    private long digest;
    private boolean headFilled;
    private boolean titled;

    /** The place, before the piece at {@code index}, of an include that has not settled. */
    record Gap(int index, Fragment owner, Include include, Fragment fragment) {}

    PageRenderer(Fragment top, Fragment primary) {
        this.top = top;
        this.head = new PageHead(top, primary);
        if (top.output() instanceof Output.Html html) {

            if (top.parent() != null) {
                // A fragment alone has no <pgi-head/> around it, so its head items go before it.
                headFilled = true;
                addHeadItems();
            } else {
                layoutTags = head.layoutTags(html.markup());
            }
            add(top, html.markup());
        }
        head.report(headFilled, titled);
    }

    Bytes body() {
        return Piece.join(pieces);
    }

    List<Piece> pieces() {
        return pieces;
    }

    List<Gap> gaps() {
        return gaps;
    }

    /** Renders a gap whose fragment has settled. Afterwards {@link #pieces} and {@link #gaps} return only what lies within that gap. */
    void fill(Gap gap, Consumer<Fragment> late) {
        pieces.clear();
        gaps.clear();
        onLate = late;
        add(gap.owner(), List.of(gap.include()));
    }

    /** Returns a digest of the document for its entity tag. It is made from the digests of the pieces. */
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

    /**
     * Adds the title here unless it has been added already, and tells whether it did. A title of the layout's own stays where it was
     * written.
     */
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
        for (int i = 0; i < parts.size(); i++) {
            Markup.Part part = parts.get(i);
            if (part instanceof TextSlice text && layoutTags != null && owner == top) {
                layoutTags.rewrite(text, rest -> add(owner.origin(), rest), tag -> add(TextOrigin.live(), tag));
            } else if (part instanceof TextSlice text) {
                add(owner.origin(), text);
            } else if (part instanceof Include include) {
                Fragment fragment = owner.of(include);
                if (fragment != null && !fragment.isSettled()) {
                    gaps.add(new Gap(pieces.size(), owner, include, fragment));
                } else if (fragment != null && fragment.output() instanceof Output.Html html) {
                    if (onLate != null) {
                        onLate.accept(fragment);
                        head.lateItems(fragment, html).forEach(item -> add(fragment.origin(), item));
                    }
                    add(fragment, html.markup());
                } else if (fragment != null
                        && fragment.output() instanceof Output.Whole whole
                        && include.esi().isPresent()) {
                    add(fragment.origin(), whole.bytes());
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
            add(top.origin(), LINE_END);
        }
        head.items().forEach((item, owner) -> {
            add(owner.origin(), item);
            add(owner.origin(), LINE_END);
        });
    }

    private void add(TextOrigin origin, TextSlice text) {
        pieces.add(origin.pieceOf(text));
        digest = Long.rotateLeft((digest + text.length()) * MIX ^ text.digest(), 29) * MIX;
    }
}
