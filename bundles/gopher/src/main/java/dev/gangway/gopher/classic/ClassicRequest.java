package dev.gangway.gopher.classic;

import dev.gangway.gopher.model.View;
import dev.gangway.gopher.wire.RequestLine;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * A request line on the listener that Gopher and Gopher+ share:
 *
 * <pre>
 * selector [TAB search] [TAB command [TAB flag]]
 * command = "+" [view] | "!" {"+" block} | "$" {"+" block}
 * </pre>
 *
 * @param command empty for plain Gopher
 * @param hasData whether a data block follows
 */
public record ClassicRequest(String selector, Optional<String> search, String command, boolean hasData) {
    private static final Pattern COMMAND = Pattern.compile("(?s)\\+.*|[!$] *(\\+.*)?");

    private static final Pattern BLOCK_NAMES = Pattern.compile("(?:\\+[\\w-]++ *+)++");

    public static ClassicRequest parse(RequestLine line) {
        List<String> fields = line.fields();
        int last = fields.size() - 1;
        boolean flagged =
                last >= 2 && Set.of("0", "1", "").contains(fields.get(last)) && isCommand(fields.get(last - 1));
        int at = flagged ? last - 1 : last;
        boolean plus = at >= 1 && isCommand(fields.get(at));
        List<String> words = fields.subList(1, plus ? at : last + 1);
        return new ClassicRequest(
                fields.get(0),
                words.isEmpty() ? Optional.empty() : Optional.of(String.join(" ", words)),
                plus ? fields.get(at) : "",
                flagged && fields.get(last).equals("1"));
    }

    private static boolean isCommand(String field) {
        return COMMAND.matcher(field).matches();
    }

    /** What follows the command's first character: a view, or the names of blocks. */
    String argument() {
        return command.substring(1).strip();
    }

    /** Whether the command could as well be a plain client's search, such as {@code +ferry -tug}. */
    boolean mayBeSearch() {
        if (search.isPresent() || hasData || argument().isEmpty()) {
            return false;
        }
        return command.startsWith("+")
                ? !View.isLabel(argument())
                : !BLOCK_NAMES.matcher(argument()).matches();
    }
}
