package dev.gangway.pgi.page;

import dev.gangway.pgi.markup.HeadItems;
import dev.gangway.pgi.markup.LayoutTags;
import dev.gangway.pgi.markup.Markup;
import dev.gangway.pgi.markup.Omission;
import dev.gangway.pgi.markup.TextSlice;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.session.VisitorSession;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Chooses a page's title and the items for its {@code <pgi-head/>} from what its fragments offer, and reports all that is not
 * chosen.
 */
final class PageHead {
    /**
     * The title that has been chosen, which is made of these {@code parts} of the fragment {@code owner}.
     *
     * @param inline whether the parts stand in that fragment's markup, and not among its head items
     */
    record Title(Fragment owner, List<Markup.Part> parts, boolean inline) {}

    private final Fragment top;
    private final Fragment primary;

    /** These fragments have a title, a head item or something to report. They are in the order of the document. */
    private final List<Contributor> contributors = new ArrayList<>(2);

    private @Nullable Title title;
    /** These are the head items that a streamed page has sent so far. */
    private @Nullable Set<TextSlice> sent;

    private record Contributor(Fragment fragment, Markup markup, HeadItems head) {}

    PageHead(Fragment top, Fragment primary) {
        this.top = top;
        this.primary = primary;
        top.walk(fragment -> {
            if (fragment.output() instanceof Output.Html html
                    && (!html.headItems().isEmpty()
                            || html.markup().title().isPresent()
                            || html.markup().unfinished().isPresent())) {
                Contributor contributor = new Contributor(fragment, html.markup(), html.headItems());
                contributors.add(contributor);
                if (title == null || rank(fragment) < rank(title.owner())) {
                    titleOf(contributor).ifPresent(better -> title = better);
                }
            }
        });
    }

    /** Returns the layout's {@code html} and {@code body} tags with the fragments' attributes, or null if none has any. */
    @Nullable
    LayoutTags layoutTags(Markup layout) {
        LayoutTags tags = null;
        for (Contributor contributor : contributors) {
            for (HeadItems.Item item : contributor.head().items()) {
                if (item.kind() == HeadItems.Kind.ATTRIBUTES) {
                    tags = tags != null ? tags : new LayoutTags(layout);
                    tags.merge(item.text()).forEach(contributor.fragment()::omit);
                }
            }
        }
        return tags;
    }

    /** Tells whether an output has attributes for the layout's {@code html} or {@code body}. */
    static boolean offersAttributes(Output output) {
        return output instanceof Output.Html html
                && html.headItems().items().stream().anyMatch(item -> item.kind() == HeadItems.Kind.ATTRIBUTES);
    }

    @Nullable
    Title title() {
        return title;
    }

    /** Returns the page's head items other than the title, once each, with the fragment that offered each first. */
    Map<TextSlice, Fragment> items() {
        Map<TextSlice, Fragment> items = new LinkedHashMap<>();
        for (Contributor contributor : contributors) {
            for (HeadItems.Item item : contributor.head().items()) {
                if (isTaken(item, contributor.fragment())) {
                    items.putIfAbsent(item.text(), contributor.fragment());
                }
            }
        }
        return items;
    }

    /** Tells whether an output has a title that is meant for the page. */
    static boolean offersTitle(Output output) {
        return output instanceof Output.Html html
                && (html.markup().title().isPresent()
                        || html.headItems().items().stream()
                                .anyMatch(item -> item.kind() == HeadItems.Kind.SENT_TITLE));
    }

    /**
     * Returns the new head items of a fragment that has come after a streamed page's head was sent. They are put just before the
     * fragment.
     */
    List<TextSlice> lateItems(Fragment fragment, Output.Html html) {
        Set<TextSlice> known = sent == null ? new HashSet<>(items().keySet()) : sent;
        sent = known;
        html.headItems().omissions().forEach(fragment::omit);
        reportUnfinished(fragment, html.markup());
        if (offersAttributes(html)) {
            String why =
                    "the attributes of its <html> and <body> are left out, since the head of this streamed page had been sent";
            fragment.omit(new Omission(why + VisitorSession.WILL_WAIT, true));
        }
        if (offersTitle(html)) {
            String why = "its title is left out, since the head of this streamed page had been sent";
            fragment.omit(new Omission(why + VisitorSession.WILL_WAIT, true));
        }
        return html.headItems().items().stream()
                .filter(item -> isTaken(item, fragment))
                .map(HeadItems.Item::text)
                .filter(known::add)
                .toList();
    }

    /** Reports, in each fragment's name, whatever it offered for the head and the page does not have. */
    void report(boolean itemsPlaced, boolean titlePlaced) {
        for (Contributor contributor : contributors) {
            Fragment fragment = contributor.fragment();
            contributor.head().omissions().forEach(fragment::omit);
            if (fragment != top) {
                reportUnfinished(fragment, contributor.markup());
            }
            boolean ownsTitle = title != null && title.owner() == fragment;
            boolean homeless = ownsTitle && !titlePlaced;
            boolean overruled = false;
            for (HeadItems.Item item : contributor.head().items()) {
                homeless |= !itemsPlaced && isTaken(item, fragment);
                overruled |= !isTaken(item, fragment)
                        && item.kind() != HeadItems.Kind.ATTRIBUTES
                        && (item.kind() == HeadItems.Kind.DIRECTIVE || !ownsTitle);
            }
            if (homeless) {
                String text = "what it has for the page's head is left out, because "
                        + top.position().key() + " has no <pgi-head/>; add one to its <head>";
                fragment.omit(new Omission(text, true));
            }
            if (overruled) {
                fragment.omit(new Omission(
                        "its title, base or meta http-equiv gives way, since it is not the primary", false));
            }
        }
    }

    private static void reportUnfinished(Fragment fragment, Markup markup) {
        markup.unfinished()
                .ifPresent(what -> fragment.omit(new Omission(
                        "it ends inside " + what + ", which swallows the rest of the page; close it", true)));
    }

    private boolean isTaken(HeadItems.Item item, Fragment from) {
        return item.kind() == HeadItems.Kind.SHARED || (item.kind() == HeadItems.Kind.DIRECTIVE && from == primary);
    }

    /** Ranks a fragment's title, the lowest being best: the primary's, one from inside the primary, the layout's, and then any other. */
    private int rank(Fragment fragment) {
        for (Fragment outer = fragment; outer != null; outer = outer.parent()) {
            if (outer == primary) {
                return fragment == primary ? 0 : 1;
            }
        }
        return fragment == top ? 2 : 3;
    }

    private Optional<Title> titleOf(Contributor contributor) {
        Fragment fragment = contributor.fragment();
        for (HeadItems.Item item : contributor.head().items()) {
            if (item.kind() == HeadItems.Kind.SENT_TITLE
                    || (item.kind() == HeadItems.Kind.DOCUMENT_TITLE && fragment == primary)) {
                return Optional.of(new Title(fragment, List.of(item.text()), false));
            }
        }
        Markup markup = contributor.markup();
        return markup.title().map(range -> new Title(fragment, markup.parts().subList(range.from(), range.to()), true));
    }
}
