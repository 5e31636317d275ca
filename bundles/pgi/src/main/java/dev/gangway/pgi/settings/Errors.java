package dev.gangway.pgi.settings;

import dev.gangway.api.site.ValueType;
import java.util.Locale;

/** A porthole's {@code errors}: what becomes of an answer whose status is not 2xx. */
public enum Errors {
    /** With no setting: a 5xx fails, unless it is the primary's 503 or is not HTML. The rest are shown. */
    UNSET,
    /** The same, and beside the primary the rest show the fallback too. */
    FALLBACK,
    /** All are shown. */
    SHOW;

    static final ValueType<Errors> TYPE =
            ValueType.oneOf("fallback", "show").map(word -> valueOf(word.toUpperCase(Locale.ROOT)));
}
