package dev.gangway.pgi.sales;

import dev.gangway.pgi.wire.Cursor;
import dev.gangway.pgi.wire.Glob;
import dev.gangway.pgi.wire.SyntaxError;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The {@code vary} term of a sales line, which lists the parts of a request that a product depends on.
 *
 * @param path whether the product depends on the path ({@code pi})
 * @param values the query keys whose values count ({@code kv})
 * @param presences the query keys of which only the presence counts ({@code kp})
 * @param variables the variables that count ({@code x-env}), named as CGI spells them
 */
public record Vary(boolean path, Set<Glob> values, Set<Glob> presences, Set<Glob> preferons, Set<String> variables) {
    static final Vary DEFAULT = new Vary(true, Set.of(Glob.ANY), Set.of(), Set.of(), Set.of());

    static Vary parse(Cursor cursor) throws SyntaxError {
        boolean path = false;
        Set<Glob> values = new HashSet<>();
        Set<Glob> presences = new HashSet<>();
        Set<Glob> preferons = new HashSet<>();
        Set<String> variables = new HashSet<>();
        int first = cursor.position();
        do {
            int start = cursor.position();
            String name = cursor.key("what the output depends on").text();
            if (name.equals("pi")) {
                path = true;
            } else if (name.equals("none")) {
                if (start != first || cursor.sees(',')) {
                    throw cursor.errorAt(start, "none must stand alone");
                }
            } else if (Set.of("kv", "kp", "pr", "x-env").contains(name)) {
                cursor.expect('(');
                switch (name) {
                    case "kv" -> values.add(WhenParser.queryKey(cursor));
                    case "kp" -> presences.add(WhenParser.queryKey(cursor));
                    case "pr" -> preferons.add(Glob.ofKeys(cursor, "a preferon"));
                    default -> variables.add(WhenParser.variable(cursor));
                }
                cursor.expect(')');
            } else {
                throw cursor.errorAt(start, "a product cannot vary by " + name + "; use pi, kp, kv, pr, x-env or none");
            }
        } while (cursor.take(','));
        return new Vary(path, Set.copyOf(values), Set.copyOf(presences), Set.copyOf(preferons), Set.copyOf(variables));
    }

    /** Returns the parts as a sales line spells them. The list is empty for {@code none}. */
    public List<String> terms() {
        return Stream.of(
                        path ? Stream.of("pi") : Stream.<String>empty(),
                        values.stream().map(key -> "kv(" + spell(key) + ")").sorted(),
                        presences.stream().map(key -> "kp(" + spell(key) + ")").sorted(),
                        preferons.stream()
                                .map(name -> "pr(" + spell(name) + ")")
                                .sorted(),
                        variables.stream().map(name -> "x-env(" + name + ")").sorted())
                .flatMap(terms -> terms)
                .toList();
    }

    private static String spell(Glob glob) {
        return glob.prefix() ? glob.text() + "*" : glob.text();
    }

    static boolean names(Set<Glob> globs, String text) {
        for (Glob glob : globs) {
            if (glob.matches(text)) {
                return true;
            }
        }
        return false;
    }
}
