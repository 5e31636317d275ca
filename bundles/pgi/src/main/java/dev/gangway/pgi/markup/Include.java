package dev.gangway.pgi.markup;

import dev.gangway.api.text.Key;
import dev.gangway.pgi.wire.Position;
import java.util.List;
import java.util.Optional;

/**
 * A {@code <pgi-include>} tag.
 *
 * @param ordinal its number in its fragment, from 1
 * @param line its line in its fragment, from 1
 * @param mistake why it can only ever show its fallback, with the remedy
 * @param closed false if its end tag is missing; it then has no fallback
 * @param esi present if it is no PGI tag but {@code esi:include}, {@code esi:try} or SSI's include
 */
public record Include(
        Key name,
        List<Position.Argument> arguments,
        List<Markup.Part> fallback,
        int ordinal,
        int line,
        Optional<String> mistake,
        boolean closed,
        Optional<EsiTag> esi)
        implements Markup.Part {

    Include closedAround(List<Markup.Part> parts) {
        return new Include(name, arguments, List.copyOf(parts), ordinal, line, mistake, true, esi);
    }
}
