package dev.gangway.pgi.sales;

import dev.gangway.pgi.wire.Cursor;
import dev.gangway.pgi.wire.Glob;
import dev.gangway.pgi.wire.Position;
import dev.gangway.pgi.wire.SyntaxError;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A predicate on a request, as written in the {@code when} term of a sales line. */
public sealed interface When {

    /** Parses a predicate that stands by itself, as that of {@code require} does. */
    static When parse(String text) throws SyntaxError {
        Cursor cursor = new Cursor(text);
        When when = WhenParser.parse(cursor);
        if (!cursor.atEnd()) {
            throw cursor.error("expected & or |");
        }
        return when;
    }

    boolean holds(PageContext context, Position position);

    /** Returns the tests that the predicate is made of, without the operators that join them. */
    default Stream<When> atoms() {
        return Stream.of(this);
    }

    /** The atom {@code t}, which always holds, or {@code f}, which never does. */
    record Constant(boolean value) implements When {
        @Override
        public boolean holds(PageContext context, Position position) {
            return value;
        }
    }

    /** The atom {@code pr(preferon)}, which holds if the visitor has a matching preferon. */
    record Preferon(Glob preferon) implements When {
        @Override
        public boolean holds(PageContext context, Position position) {
            return context.preferons().stream().anyMatch(held -> preferon.matches(held.text()));
        }
    }

    /** The atom {@code pi(path)}, which holds if the request's PATH_INFO matches. */
    record PathInfo(Glob path) implements When {
        @Override
        public boolean holds(PageContext context, Position position) {
            return path.matches(context.location().pathInfo());
        }
    }

    /** The atom {@code kv(key,value)}, which holds if the query has such a pair. {@code kp(key)} accepts any value. */
    record QueryPair(Glob key, Glob value) implements When {
        @Override
        public boolean holds(PageContext context, Position position) {
            return context.query().pairs().stream()
                    .anyMatch(pair -> key.matches(pair.key()) && value.matches(pair.value()));
        }
    }

    /**
     * The atom {@code av(arg,value)}, which holds if the include has such an argument. {@code ap(arg)} accepts any
     * value.
     */
    record Argument(Glob name, Glob value) implements When {
        @Override
        public boolean holds(PageContext context, Position position) {
            return position.arguments().stream()
                    .anyMatch(argument -> name.matches(argument.name().text()) && value.matches(argument.value()));
        }
    }

    /**
     * The atom {@code x-env(VARIABLE,value)}, which holds if the CGI variable matches. {@code x-env(VARIABLE)} accepts
     * any value but the empty one, since CGI treats an empty variable as unset.
     */
    record Variable(String name, Glob value) implements When {
        @Override
        public boolean holds(PageContext context, Position position) {
            String actual = context.variables().getOrDefault(name, "");
            return value.equals(Glob.ANY) ? !actual.isEmpty() : value.matches(actual);
        }
    }

    /** The operator {@code !}, which negates its term. */
    record Not(When term) implements When {
        @Override
        public boolean holds(PageContext context, Position position) {
            return !term.holds(context, position);
        }

        @Override
        public Stream<When> atoms() {
            return term.atoms();
        }
    }

    /** Terms that are joined by {@code &}, in which case {@code all} is true, or by the operator for "or". */
    record Junction(boolean all, List<When> terms) implements When {
        @Override
        public boolean holds(PageContext context, Position position) {
            Predicate<When> holds = term -> term.holds(context, position);
            return all ? terms.stream().allMatch(holds) : terms.stream().anyMatch(holds);
        }

        @Override
        public Stream<When> atoms() {
            return terms.stream().flatMap(When::atoms);
        }
    }
}
