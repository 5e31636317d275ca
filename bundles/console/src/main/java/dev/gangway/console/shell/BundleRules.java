package dev.gangway.console.shell;

import dev.gangway.api.web.Failure;
import dev.gangway.internal.site.Distribution;
import org.jspecify.annotations.Nullable;

/** What the shell and the console may do to Gangway's own bundles. Each check throws a {@link Failure} to refuse. */
public record BundleRules(Distribution distribution) {
    /** Checks that a bundle may be stopped, updated or refreshed. */
    public void checkSwap(@Nullable String name) {
        if (name != null && distribution.isFixed(name)) {
            throw new Failure(409, name + " cannot be swapped; restart the daemon instead");
        }
    }

    /** Checks that a bundle may be uninstalled. Only a restart would bring one of Gangway's own back. */
    public void checkUninstall(@Nullable String name) {
        checkSwap(name);
        if (name != null && distribution.isShipped(name)) {
            throw new Failure(409, name + " is part of Gangway, and cannot be uninstalled; stop it instead");
        }
    }

    /** Checks that a component of this bundle may be disabled. */
    public void checkDisable(String component, String bundle) {
        if (distribution.isShipped(bundle)) {
            String remedy = distribution.isFixed(bundle) ? "restart the daemon" : "stop " + bundle;
            throw new Failure(409, component + " is part of Gangway, and cannot be disabled; " + remedy + " instead");
        }
    }
}
