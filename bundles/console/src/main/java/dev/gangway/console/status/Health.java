package dev.gangway.console.status;

import dev.gangway.api.text.Key;

/** Whether this node should be sent requests, and if not, why. */
public record Health(State state, String reason) {
    /** How bad it is. */
    public enum State {
        OK,
        /** Some requests fail, as they would on any other node of the site. */
        DEGRADED,
        FAILING
    }

    @Override
    public String toString() {
        return Key.fold(state.name()) + (reason.isEmpty() ? "" : ": " + reason);
    }
}
