package dev.gangway.pgi.guard;

import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.web.Identity;
import dev.gangway.internal.web.RouteGuard;
import dev.gangway.pgi.sales.PageContext;
import dev.gangway.pgi.sales.When;
import dev.gangway.pgi.session.VisitorSession;
import dev.gangway.pgi.wire.Position;
import dev.gangway.pgi.wire.SyntaxError;
import java.util.Optional;

/**
 * The {@code require} of a route or a porthole: a predicate, in the syntax of a sales line's {@code when}, that a visitor must satisfy.
 *
 * @param text the predicate as it was written, for messages
 */
public record Requirement(String text, When when) {

    /** Reads the key from a route's or a porthole's table, and so checks it. A predicate that cannot be read admits nobody, and {@code t} is no requirement at all. */
    public static Optional<Requirement> read(SettingsTable table) {
        return table.get(RouteGuard.REQUIRE, ValueType.LINE)
                .map(text -> new Requirement(text, parse(text, table)))
                .filter(requirement -> !requirement.when.equals(new When.Constant(true)));
    }

    private static When parse(String text, SettingsTable table) {
        try {
            When when = When.parse(Octets.of(text));
            when.atoms().forEach(atom -> warnIfVisitorsChoose(atom, table));
            return when;
        } catch (SyntaxError e) {
            table.error(
                    RouteGuard.REQUIRE,
                    "require has a mistake at " + e.getMessage(),
                    "write it like \"pr(g-class-admin)\"");
            return new When.Constant(false);
        }
    }

    private static void warnIfVisitorsChoose(When atom, SettingsTable table) {
        if (atom instanceof When.Variable variable) {
            Identity.howToForge(variable.name())
                    .ifPresent(how -> table.warning(
                            RouteGuard.REQUIRE,
                            "a visitor may be able to choose what require tests, since " + how,
                            "test a preferon, or a variable of the front end's own"));
        }
    }

    /** Tells whether a session could change the answer. It cannot if the front end decides every preferon that is tested. */
    boolean needsSession(Identity identity) {
        return when.atoms()
                .anyMatch(atom -> atom instanceof When.Preferon test
                        && !identity.decides(test.preferon().text()));
    }

    /** Throws a {@link Failure} that {@link Failure#isForbidden} unless the predicate holds for this visitor's request. */
    public void enforce(VisitorSession visitor, PageContext context, Position position) {
        visitor.markGuarded();
        if (!when.holds(context, position)) {
            throw visitor.isSignedIn()
                    ? new Failure(Failure.Kind.FORBIDDEN, "the visitor does not satisfy require = \"" + text + "\"")
                    : new Failure(
                            Failure.Kind.NOT_SIGNED_IN,
                            "the visitor is not signed in, and does not satisfy require = \"" + text + "\"");
        }
    }
}
