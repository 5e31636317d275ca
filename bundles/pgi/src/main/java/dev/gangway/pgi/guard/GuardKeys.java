package dev.gangway.pgi.guard;

import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.internal.web.RouteGuard;
import java.util.Optional;

/**
 * The keys that guard one route, of whatever kind.
 *
 * @param sameOrigin whether the route refuses a request from another site that could change something
 */
public record GuardKeys(Optional<Requirement> requirement, boolean sameOrigin) {

    /** Reads the keys from a route's table, and so checks them. */
    public static GuardKeys read(SettingsTable route) {
        Optional<Requirement> requirement = Requirement.read(route);
        return new GuardKeys(
                requirement, route.get(RouteGuard.SAME_ORIGIN, ValueType.FLAG).orElse(requirement.isPresent()));
    }
}
