package dev.gangway.pgi.porthole;

import dev.gangway.api.site.Place;
import dev.gangway.api.site.Problem;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Units;
import dev.gangway.pgi.markup.Include;
import dev.gangway.pgi.markup.Markup;
import dev.gangway.pgi.settings.PageRoute;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * Warns of a page whose layout has no {@code <pgi-head/>} although it includes CGI programs. The styles and scripts in
 * the heads of their documents would be lost.
 */
final class HeadSlotCheck {
    private final PageRoute route;
    private final Map<Key, Porthole> portholes;
    private final Set<Key> seen = new HashSet<>();
    private final Set<Key> stripped = new TreeSet<>();
    private boolean hasSlot;

    private HeadSlotCheck(PageRoute route, Map<Key, Porthole> portholes) {
        this.route = route;
        this.portholes = portholes;
    }

    /**
     * Returns the warning for this route, if there is one. Only templates are searched, since a program's includes are
     * unknown until it runs.
     */
    static Optional<Problem> problem(PageRoute route, Map<Key, Porthole> portholes) {
        Porthole root = portholes.get(route.root());
        if (root == null || !(root.producer() instanceof Template)) {
            return Optional.empty();
        }
        HeadSlotCheck check = new HeadSlotCheck(route, portholes);
        check.visit(route.root());
        return check.hasSlot || check.stripped.isEmpty()
                ? Optional.empty()
                : Optional.of(Problem.warning(
                        new Place(root.definition().source().name(), 0),
                        "it has no <pgi-head/>, so any styles, scripts and metas in the head of "
                                + Units.list(check.stripped) + " are left out",
                        "add one to its <head>"));
    }

    private void visit(Key key) {
        Porthole porthole = portholes.get(key);
        if (porthole == null || !seen.add(key)) {
            return;
        }
        if (porthole.producer() instanceof Template template) {
            visit(template.output().markup().parts());
        } else if (porthole.producer() instanceof CgiProgram
                && porthole.settings().strip()) {
            stripped.add(key);
        }
    }

    private void visit(List<Markup.Part> parts) {
        for (Markup.Part part : parts) {
            hasSlot |= part instanceof Markup.HeadSlot;
            if (part instanceof Include include) {
                visit(route.names().getOrDefault(include.name(), include.name()));
                visit(include.fallback());
            }
        }
    }
}
