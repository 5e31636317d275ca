package dev.gangway.pgi.sales;

import dev.gangway.pgi.wire.Glob;
import dev.gangway.pgi.wire.Position;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A sales line's predicate. */
public sealed interface When {

    boolean holds(PageContext context, Position position);

    /** Whether it can tell visitors apart who ask for the same URL. */
    default boolean isPersonal() {
        return atoms().anyMatch(atom -> atom instanceof Preferon || atom instanceof Variable);
    }

    /** Returns the tests that the predicate is made of, without the operators that join them. */
    default Stream<When> atoms() {
        return Stream.of(this);
    }

    /** {@code t} or {@code f}. */
    record Constant(boolean value) implements When {
        @Override
        public boolean holds(PageContext context, Position position) {
            return value;
        }
    }

    /** {@code pr(preferon)}. */
    record Preferon(Glob preferon) implements When {
        @Override
        public boolean holds(PageContext context, Position position) {
            return context.preferons().stream().anyMatch(held -> preferon.matches(held.text()));
        }
    }

    /** {@code pi(path)}. */
    record PathInfo(Glob path) implements When {
        @Override
        public boolean holds(PageContext context, Position position) {
            return path.matches(context.location().pathInfo());
        }
    }

    /** {@code kv(key,value)}, and {@code kp(key)} with any value. */
    record QueryPair(Glob key, Glob value) implements When {
        @Override
        public boolean holds(PageContext context, Position position) {
            return context.query().pairs().stream()
                    .anyMatch(pair -> key.matches(pair.key()) && value.matches(pair.value()));
        }
    }

    /** {@code av(arg,value)}, and {@code ap(arg)} with any value. */
    record Argument(Glob name, Glob value) implements When {
        @Override
        public boolean holds(PageContext context, Position position) {
            return position.arguments().stream()
                    .anyMatch(argument -> name.matches(argument.name().text()) && value.matches(argument.value()));
        }
    }

    /** {@code x-env(VARIABLE,value)}, and {@code x-env(VARIABLE)} with any value. As in CGI, an empty one is not set. */
    record Variable(String name, Glob value) implements When {
        @Override
        public boolean holds(PageContext context, Position position) {
            String actual = context.variables().getOrDefault(name, "");
            return value.equals(Glob.ANY) ? !actual.isEmpty() : value.matches(actual);
        }
    }

    /** {@code !}. */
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

    /** Terms joined by {@code &} if {@code all} must hold, else by {@code |}. */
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
