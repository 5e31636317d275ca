package dev.gangway.pgi.markup;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;

/**
 * Whether a tag stands in SVG or MathML, where {@code title} is no page's title and {@code <style/>} is empty. It follows
 * the HTML Standard, 13.2.6.5, as far as that can be done without a tree.
 */
final class ForeignContent {
    private static final int DEEPEST = 64;
    private static final Set<String> ROOTS = Set.of("svg", "math");

    /** Inside these, it is HTML again. */
    private static final Set<String> INTEGRATION_POINTS =
            Set.of("foreignobject", "desc", "title", "mi", "mo", "mn", "ms", "mtext");

    /** These end a drawing that was left open. */
    private static final Set<String> BREAKOUTS =
            Set.of(("b big blockquote body br center code dd div dl dt em embed h1 h2 h3 h4"
                            + " h5 h6 head hr i img li listing menu meta nobr ol p pre ruby s small span strong strike sub sup"
                            + " table tt u ul var")
                    .split(" ", -1));

    private final Deque<String> open = new ArrayDeque<>(0);

    /** Whether {@code <![CDATA[} opens a section here, as it does even where the tags are HTML's again. */
    boolean allowsCdata() {
        return !open.isEmpty();
    }

    boolean isInside() {
        return !open.isEmpty() && ROOTS.contains(open.peek());
    }

    /** Takes note of the scanner's tag, and tells whether it is a foreign one. */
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
