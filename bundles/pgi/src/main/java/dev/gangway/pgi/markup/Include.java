package dev.gangway.pgi.markup;

import dev.gangway.api.text.Key;
import dev.gangway.pgi.wire.Position;
import java.util.List;
import java.util.Optional;

/**
 * An include in a fragment's markup: a {@code <pgi-include>} tag, or its equivalent in ESI or SSI.
 *
 * @param ordinal the include's number in its fragment, from 1
 * @param line the line of the fragment on which the tag starts, from 1
 * @param mistake what is wrong with the tag, with the remedy. Such an include always shows its fallback
 * @param closed false if the end tag is missing, in which case there is no fallback
 * @param esi present if the tag is {@code esi:include}, {@code esi:try} or SSI's {@code #include}
 * @param id the tag's {@code pgi-id}, which names this instance of the porthole
 */
public record Include(
        Key name,
        List<Position.Argument> arguments,
        List<Markup.Part> fallback,
        int ordinal,
        int line,
        Optional<String> mistake,
        boolean closed,
        Optional<EsiTag> esi,
        Optional<Key> id)
        implements Markup.Part {

    /** Makes an include that has no {@code pgi-id}. */
    Include(
            Key name,
            List<Position.Argument> arguments,
            List<Markup.Part> fallback,
            int ordinal,
            int line,
            Optional<String> mistake,
            boolean closed,
            Optional<EsiTag> esi) {
        this(name, arguments, fallback, ordinal, line, mistake, closed, esi, Optional.empty());
    }

    /** Returns the position of this include within the fragment at {@code owner}, when the porthole {@code key} is to make it. */
    public Position within(Position owner, Key key, List<Position.Argument> all) {
        Position position = owner.child(name, ordinal, key, all);
        return id.isPresent() ? position.named(id.get()) : position;
    }

    Include closedAround(List<Markup.Part> parts) {
        return new Include(name, arguments, List.copyOf(parts), ordinal, line, mistake, true, esi, id);
    }
}
