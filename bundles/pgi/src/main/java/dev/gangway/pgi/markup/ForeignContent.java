package dev.gangway.pgi.markup;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;

/**
 * Tracks whether a tag is inside SVG or MathML, where {@code title} is not the page's title and {@code <style/>} is an
 * empty element. It follows the HTML Standard, 13.2.6.5, as far as is possible without building a tree.
 */
final class ForeignContent {
    private static final int DEEPEST = 64;
    private static final Set<String> ROOTS = Set.of("svg", "math");

    /** The SVG and MathML elements whose content is parsed as HTML again. */
    private static final Set<String> INTEGRATION_POINTS =
            Set.of("foreignobject", "desc", "title", "mi", "mo", "mn", "ms", "mtext");

    /** The HTML elements that implicitly close an open SVG or MathML element. */
    private static final Set<String> BREAKOUTS =
            Set.of(("b big blockquote body br center code dd div dl dt em embed h1 h2 h3 h4"
                            + " h5 h6 head hr i img li listing menu meta nobr ol p pre ruby s small span strong strike sub sup"
                            + " table tt u ul var")
                    .split(" ", -1));

    private final Deque<String> open = new ArrayDeque<>(0);

    /**
     * Tells whether {@code <![CDATA[} opens a section here. It does anywhere inside SVG or MathML, even at an
     * integration point.
     */
    boolean allowsCdata() {
        return !open.isEmpty();
    }

    boolean isInside() {
        return !open.isEmpty() && ROOTS.contains(open.peek());
    }

    /** Updates the state for the scanner's current tag, and tells whether that tag belongs to SVG or MathML. */
    boolean enter(TagScanner tag) {
        if (open.isEmpty() && !tag.opens("svg") && !tag.opens("math")) {
            return false;
        }
        String name = tag.name();
        while (isInside() && BREAKOUTS.contains(name)) {
            open.pop();
        }
        boolean foreign = isInside() || ROOTS.contains(name);
        if (tag.closes(name) && open.contains(name)) {
            String closed;
            do {
                closed = open.pop();
            } while (!closed.equals(name));
            return true;
        }
        boolean nests = ROOTS.contains(name) || INTEGRATION_POINTS.contains(name);
        if (foreign && nests && tag.opens(name) && !tag.isSelfClosed() && open.size() < DEEPEST) {
            open.push(name);
        }
        return foreign;
    }
}
