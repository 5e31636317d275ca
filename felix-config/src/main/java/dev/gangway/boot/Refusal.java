package dev.gangway.boot;

/** A command cannot go on, for a reason that the user can mend. The message is all that they need: no stack is shown. */
public final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Refusal(String message) {
        super(message, null, false, false);
    }
}
