package dev.gangway.pgi.sales;

import dev.gangway.pgi.wire.Position;
import dev.gangway.pgi.wire.SyntaxError;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** All of a porthole's sales lines. */
public final class SalesLines {
    public static final SalesLines NONE = new SalesLines(List.of(), List.of());

    private final List<String> texts;
    private final List<SalesLine> lines;
    private final boolean personal;

    private SalesLines(List<String> texts, List<SalesLine> lines) {
        this.texts = texts;
        this.lines = lines;
        this.personal = lines.stream()
                .anyMatch(line -> line.when().isPersonal() || line.vary().isPersonal());
    }

    /** One bad line spoils them all: without it, a later line could take requests that were not meant for it. */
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

    /** Whether two visitors who ask for the same URL may get different products. */
    public boolean isPersonal() {
        return personal;
    }

    /** The first line whose predicate holds. */
    public Optional<SalesLine> choose(PageContext context, Position position) {
        for (SalesLine line : lines) {
            if (line.when().holds(context, position)) {
                return Optional.of(line);
            }
        }
        return Optional.empty();
    }

    /** The place of one of these lines, from 0. */
    public int indexOf(SalesLine line) {
        return lines.indexOf(line);
    }

    /** What {@code line}, one of these, has become in {@code later}; nothing if more than lifetimes have changed. */
    public Optional<SalesLine> counterpart(SalesLine line, SalesLines later) {
        boolean same = lines.size() == later.lines.size()
                && IntStream.range(0, lines.size()).allMatch(i -> lines.get(i).offersTheSameAs(later.lines.get(i)));
        return same ? Optional.of(later.lines.get(indexOf(line))) : Optional.empty();
    }
}
