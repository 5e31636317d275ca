package dev.gangway.pgi.settings;

import dev.gangway.api.site.ValueType;
import java.util.Locale;

/**
 * The values of a porthole's {@code errors} key, which decides what a page shows when the porthole's status is not 2xx.
 */
public enum Errors {
    /**
     * The key is not set. A 5xx counts as a failure, unless the porthole answers for the whole page and sends a 503 or
     * something other than HTML. The body of any other status is shown.
     */
    UNSET,
    /**
     * A 5xx is treated as under {@link #UNSET}. Any other error shows the include's fallback, unless the porthole is
     * the primary.
     */
    FALLBACK,
    /** The porthole's body is shown whatever its status. */
    SHOW;

    static final ValueType<Errors> TYPE =
            ValueType.oneOf("fallback", "show").map(word -> valueOf(word.toUpperCase(Locale.ROOT)));
}
