package dev.gangway.pgi.sales;

import dev.gangway.pgi.session.Languages;
import dev.gangway.pgi.wire.Glob;
import dev.gangway.pgi.wire.Position;
import dev.gangway.pgi.wire.SyntaxError;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The sales lines (caching rules) of one porthole, in the order in which they are tried. */
public final class SalesLines {
    public static final SalesLines NONE = new SalesLines(List.of(), List.of());

    private final List<String> texts;
    private final List<SalesLine> lines;

    /** This is the first line if it has no {@code when}, as most have not, and is then chosen for every request. */
    private final Optional<SalesLine> unconditional;

    private final List<Glob> preferons = new ArrayList<>();
    private final boolean personal;
    private final boolean personalBeyondLanguage;
    private final boolean byLanguage;

    private SalesLines(List<String> texts, List<SalesLine> lines) {
        this.texts = texts;
        this.lines = lines;
        this.unconditional =
                lines.stream().findFirst().filter(line -> line.when().equals(new When.Constant(true)));
        boolean variables = false;
        for (SalesLine line : lines) {
            preferons.addAll(line.vary().preferons());
            variables |= !line.vary().variables().isEmpty();
            for (When atom : line.when().atoms().toList()) {
                variables |= atom instanceof When.Variable;
                if (atom instanceof When.Preferon test) {
                    preferons.add(test.preferon());
                }
            }
        }
        Predicate<Glob> isLanguage = glob -> glob.text().startsWith(Languages.PREFIX);
        this.personal = variables || !preferons.isEmpty();
        this.personalBeyondLanguage = variables || !preferons.stream().allMatch(isLanguage);
        this.byLanguage = preferons.stream().anyMatch(isLanguage.or(glob -> glob.matches(Languages.PREFIX)));
    }

    /**
     * Parses all the lines, or none. If a bad line were skipped, a later line could cache the requests that were meant
     * for the bad one.
     */
    public static SalesLines parse(List<String> texts) throws SyntaxError {
        List<SalesLine> lines = new ArrayList<>();
        for (String text : texts) {
            lines.add(SalesLine.parse(text));
        }
        return new SalesLines(List.copyOf(texts), List.copyOf(lines));
    }

    public List<String> texts() {
        return texts;
    }

    public boolean isEmpty() {
        return lines.isEmpty();
    }

    /**
     * Tells whether two visitors who ask for the same URL may get different products.
     *
     * @param sameLanguage whether the two are known to have the same language
     */
    public boolean isPersonal(boolean sameLanguage) {
        return sameLanguage ? personalBeyondLanguage : personal;
    }

    /** Returns the patterns of the preferons that the lines test or vary by. */
    public Stream<Glob> preferons() {
        return preferons.stream();
    }

    /** Tells whether the visitor's language may choose the product. */
    public boolean dependsOnLanguage() {
        return byLanguage;
    }

    /** Returns the first line whose {@code when} predicate holds for this request. */
    public Optional<SalesLine> choose(PageContext context, Position position) {
        if (unconditional.isPresent()) {
            return unconditional;
        }
        for (SalesLine line : lines) {
            if (line.when().holds(context, position)) {
                return Optional.of(line);
            }
        }
        return Optional.empty();
    }

    /** Returns the index, counting from 0, of a line that {@link #choose} has returned. */
    public int indexOf(SalesLine line) {
        return unconditional.isPresent() ? 0 : lines.indexOf(line);
    }

    /**
     * Returns the line of {@code later} that corresponds to {@code line}, which is one of these. The result is empty if
     * the two lists differ in anything but their lifetimes.
     */
    public Optional<SalesLine> counterpart(SalesLine line, SalesLines later) {
        boolean same = lines.size() == later.lines.size()
                && IntStream.range(0, lines.size()).allMatch(i -> lines.get(i).offersTheSameAs(later.lines.get(i)));
        return same ? Optional.of(later.lines.get(indexOf(line))) : Optional.empty();
    }
}
