package dev.gangway.pgi.guard;

import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.internal.web.Identity;
import dev.gangway.internal.web.RouteGuard;
import dev.gangway.pgi.sales.PageContext;
import dev.gangway.pgi.sales.When;
import dev.gangway.pgi.session.VisitorSession;
import dev.gangway.pgi.wire.Position;
import dev.gangway.pgi.wire.SyntaxError;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * The {@code require} of a route or a porthole: a predicate, in the syntax of a sales line's {@code when}, that a visitor must satisfy.
 *
 * @param text the predicate as it was written, for messages
 */
public record Requirement(String text, When when) {
    private static final Pattern TEST_OF_A_NAME =
            Pattern.compile("(?i)pr\\s*\\(\\s*(g[-_](?:user|class)[-_])([\\w-]+)(\\*?)");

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
            TEST_OF_A_NAME.matcher(text).results().forEach(test -> warnIfMisspelled(test, table));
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

    /** A predicate folds capitals and underscores, and the preferon of a name escapes them. So the test would be of another name. */
    private static void warnIfMisspelled(MatchResult test, SettingsTable table) {
        String name = test.group(2);
        if (!name.equals(Key.fold(name))) {
            table.warning(
                    RouteGuard.REQUIRE,
                    test.group() + ") does not match the name " + name + ", but " + Key.fold(name),
                    "for " + name + ", write pr(" + Identity.preferon(test.group(1), name) + test.group(3) + ")");
        }
    }

    /** Tells whether a session could change the answer. It cannot if the front end decides every preferon that is tested. */
    boolean needsSession(Identity identity) {
        return when.atoms()
                .anyMatch(atom -> atom instanceof When.Preferon test
                        && !identity.decides(test.preferon().text()));
    }

    /** Throws a {@link Failure} of the kind {@code refusal} unless the predicate holds. The {@code context} is made by {@link #contextOf}. */
    public void enforce(VisitorSession visitor, PageContext context, Position position, Failure.Kind refusal) {
        if (visitor.isUnread() && needsSession(visitor.identity())) {
            visitor.requireSession();
        }
        visitor.markGuarded();
        if (!when.holds(context, position)) {
            throw new Failure(
                    refusal,
                    "the visitor " + (visitor.isSignedIn() ? "" : "is not signed in, and ")
                            + "does not satisfy require = \"" + text + "\"");
        }
    }

    /** Returns what a predicate sees of a request. A HEAD counts as a GET, since programs are often asked for a GET in its place. */
    public static PageContext contextOf(Request request, PageContext.Location location, Set<Key> preferons) {
        return new PageContext(PageContext.Origin.of(request), location, request.query(), preferons, () -> {
            Map<String, String> variables = new HashMap<>(request.variables());
            variables.replace("REQUEST_METHOD", "HEAD", "GET");
            return variables;
        });
    }
}
