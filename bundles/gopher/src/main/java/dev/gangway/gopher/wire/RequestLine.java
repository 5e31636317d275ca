package dev.gangway.gopher.wire;

import dev.gangway.api.text.Octets;
import java.util.List;

/**
 * A line that a client has sent, split at its tabs, as {@link Octets}.
 *
 * @param terminated whether its line end came
 * @param overlong whether a field was cut short, or there were too many
 */
public record RequestLine(List<String> fields, boolean terminated, boolean overlong) {
    /** Whether the client closed without sending anything. */
    public boolean isAbsent() {
        return !terminated && fields.equals(List.of(""));
    }

    /** Whether it holds a NUL or a bare CR, which no field may. */
    public boolean isGarbled() {
        for (String field : fields) {
            if (field.indexOf(0) >= 0 || field.indexOf('\r') >= 0) {
                return true;
            }
        }
        return false;
    }

    /** A field; one that is left out is empty. */
    public String field(int index) {
        return index < fields.size() ? fields.get(index) : "";
    }
}
