package dev.gangway.pgi.settings;

import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import java.util.Optional;

/** The values of a route's {@code esi-errors}, which decides what happens when an ESI include fails and its tag does not say. */
public enum EsiErrors {
    /** The response that has the tag fails too. */
    FAIL,
    /** The include is left out, as if its tag said {@code onerror="continue"}. */
    CONTINUE;

    public static EsiErrors read(SettingsTable route) {
        return route.get("esi-errors", ValueType.oneOf("fail", "continue")).equals(Optional.of("continue"))
                ? CONTINUE
                : FAIL;
    }
}
