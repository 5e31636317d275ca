package dev.gangway.api.web;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;

/** Response headers, in order, repeats included. Names are matched without regard to case. */
public record Headers(List<Header> list) implements Iterable<Header> {
    public static final Headers NONE = new Headers(List.of());

    public Headers {
        list = List.copyOf(list);
    }

    /** About how many bytes of the heap these lines of a head take once they are parsed. */
    public static long footprintOfLines(ByteBuffer text) {
        long bytes = 2L * text.remaining();
        for (int i = text.position(); i < text.limit(); i++) {
            bytes += text.get(i) == '\n' ? 160 : 0;
        }
        return bytes;
    }

    public static Headers of(String name, String value) {
        return new Headers(List.of(new Header(name, value)));
    }

    public Optional<String> first(String name) {
        for (Header header : list) {
            if (header.is(name)) {
                return Optional.of(header.value());
            }
        }
        return Optional.empty();
    }

    public List<String> all(String name) {
        List<String> values = List.of();
        for (int i = 0; i < list.size(); i++) {
            Header header = list.get(i);
            if (header.is(name)) {
                values = values.isEmpty() ? new ArrayList<>(2) : values;
                values.add(header.value());
            }
        }
        return values;
    }

    /** These and one more. */
    public Headers with(String name, String value) {
        List<Header> more = new ArrayList<>(list);
        more.add(new Header(name, value));
        return new Headers(more);
    }

    public Headers without(String name) {
        return new Headers(list.stream().filter(header -> !header.is(name)).toList());
    }

    @Override
    public Iterator<Header> iterator() {
        return list.iterator();
    }
}
