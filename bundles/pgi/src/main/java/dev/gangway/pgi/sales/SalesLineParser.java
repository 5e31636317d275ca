package dev.gangway.pgi.sales;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Percent;
import dev.gangway.api.text.Times;
import dev.gangway.pgi.cache.Lifetime;
import dev.gangway.pgi.wire.Cursor;
import dev.gangway.pgi.wire.SyntaxError;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Reads a sales line: the product, then {@code ; key=value} terms. */
final class SalesLineParser {
    private final Cursor cursor;
    private final Set<String> seen = new HashSet<>();
    private final Map<String, Duration> times = new HashMap<>();
    private final List<String> files = new ArrayList<>();
    private final Set<Key> tags = new HashSet<>();
    private When when = new When.Constant(true);
    private Vary vary = Vary.DEFAULT;
    private boolean anywhere;

    SalesLineParser(Cursor cursor) {
        this.cursor = cursor;
    }

    SalesLine parse() throws SyntaxError {
        Key product = cursor.key("the product's name");
        while (!cursor.atEnd()) {
            cursor.expect(';');
            if (!cursor.atEnd()) {
                term();
            }
        }
        Lifetime lifetime = new Lifetime(
                Optional.ofNullable(times.get("last-checked")),
                Optional.ofNullable(times.get("not-used-for")),
                List.copyOf(files),
                times.getOrDefault("x-stale", Duration.ZERO),
                Set.copyOf(tags));
        return new SalesLine(product, when, vary, lifetime, anywhere);
    }

    private void term() throws SyntaxError {
        int start = cursor.position();
        String key = cursor.key("a term such as last-checked").text();
        if (!seen.add(key) && !key.equals("check-file") && !key.equals("x-tag")) {
            throw cursor.errorAt(start, key + " is given twice");
        }
        if (key.equals("x-anywhere")) {
            anywhere = !cursor.take('=') || !Set.of("0", "false", "no").contains(Key.fold(cursor.until(";")));
            return;
        }
        cursor.expect('=');
        switch (key) {
            case "when" -> when = WhenParser.parse(cursor);
            case "vary" -> vary = Vary.parse(cursor);
            case "last-checked", "not-used-for", "x-stale" -> times.put(key, time());
            case "check-file" -> files.add(file());
            case "x-tag" -> {
                do {
                    tags.add(cursor.key("a tag"));
                } while (cursor.take(','));
            }
            default -> {
                if (!key.startsWith("x-")) {
                    throw cursor.errorAt(
                            start,
                            "unknown term " + key
                                    + "; use when, vary, last-checked, not-used-for, check-file, x-stale or x-tag");
                }
                cursor.until(";");
            }
        }
    }

    private Duration time() throws SyntaxError {
        int start = cursor.position();
        return Times.parse(Percent.decode(cursor.until(";")))
                .orElseThrow(() -> cursor.errorAt(start, "expected a time such as 90, 500ms, 5m or 1h30m"));
    }

    private String file() throws SyntaxError {
        int start = cursor.position();
        String file = Percent.decode(cursor.until(";"));
        if (file.isEmpty() || file.indexOf(0) >= 0) {
            throw cursor.errorAt(start, "expected a file's path");
        }
        return file;
    }
}
