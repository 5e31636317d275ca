package dev.gangway.pgi.sales;

import dev.gangway.api.text.Key;
import dev.gangway.pgi.wire.Cursor;
import dev.gangway.pgi.wire.Glob;
import dev.gangway.pgi.wire.SyntaxError;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads a predicate.
 *
 * <pre>
 * any  = all *("|" all)
 * all  = term *("&amp;" term)
 * term = "!" term / "(" any ")" / atom ["(" value ["," value] ")"]
 * </pre>
 */
final class WhenParser {
    private static final int DEEPEST = 32;

    private final Cursor cursor;

    private WhenParser(Cursor cursor) {
        this.cursor = cursor;
    }

    static When parse(Cursor cursor) throws SyntaxError {
        return new WhenParser(cursor).junction(false, 0);
    }

    /** Reads a URL-escaped value from between an atom's parentheses. */
    static Glob value(Cursor cursor) {
        return Glob.unescape(cursor.until("(),;"));
    }

    static Glob queryKey(Cursor cursor) throws SyntaxError {
        Glob key = value(cursor);
        if (key.text().isEmpty() && !key.prefix()) {
            throw cursor.error("expected a query key");
        }
        return key;
    }

    /** Reads a variable's name in any spelling, and returns it as CGI spells it. */
    static String variable(Cursor cursor) throws SyntaxError {
        return Key.variable(cursor.key("a variable's name").text());
    }

    private When junction(boolean all, int depth) throws SyntaxError {
        List<When> terms = new ArrayList<>();
        do {
            terms.add(all ? term(depth) : junction(true, depth));
        } while (cursor.take(all ? '&' : '|'));
        return terms.size() == 1 ? terms.get(0) : new When.Junction(all, List.copyOf(terms));
    }

    private When term(int depth) throws SyntaxError {
        if (depth == DEEPEST && (cursor.sees('!') || cursor.sees('('))) {
            throw cursor.error("the predicate nests over " + DEEPEST + " deep");
        }
        if (cursor.take('!')) {
            return new When.Not(term(depth + 1));
        }
        if (cursor.take('(')) {
            When inner = junction(false, depth + 1);
            cursor.expect(')');
            return inner;
        }
        return atom();
    }

    private When atom() throws SyntaxError {
        int start = cursor.position();
        String name = cursor.key("an atom").text();
        if (name.equals("t") || name.equals("f")) {
            if (cursor.take('(')) {
                cursor.expect(')');
            }
            return new When.Constant(name.equals("t"));
        }
        When atom =
                switch (name) {
                    case "pr" -> new When.Preferon(Glob.ofKeys(open(), "a preferon"));
                    case "pi" -> new When.PathInfo(value(open()));
                    case "kp" -> new When.QueryPair(queryKey(open()), Glob.ANY);
                    case "kv" -> new When.QueryPair(queryKey(open()), second());
                    case "ap" -> new When.Argument(Glob.ofKeys(open(), "an argument's name"), Glob.ANY);
                    case "av" -> new When.Argument(Glob.ofKeys(open(), "an argument's name"), second());
                    case "x-env" -> new When.Variable(variable(open()), cursor.sees(',') ? second() : Glob.ANY);
                    default ->
                        throw cursor.errorAt(
                                start, "unknown atom " + name + "; use t, f, pr, pi, kp, kv, ap, av or x-env");
                };
        cursor.expect(')');
        return atom;
    }

    private Cursor open() throws SyntaxError {
        cursor.expect('(');
        return cursor;
    }

    private Glob second() throws SyntaxError {
        cursor.expect(',');
        return value(cursor);
    }
}
