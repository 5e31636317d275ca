package dev.gangway.boot;

/** A command cannot go on, for a reason that the user can mend. The message is all that they need: no stack is shown. */
public final class CommandFailure extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final int status;

    public CommandFailure(String message) {
        this(message, 1);
    }

    private CommandFailure(String message, int status) {
        super(message, null, false, false);
        this.status = status;
    }

    /** The arguments are wrong in themselves, whatever the site or the machine holds. */
    public static CommandFailure usage(String message) {
        return new CommandFailure(message, 2);
    }

    /** The settings are wrong. systemd is told so by EX_CONFIG of sysexits.h, since trying again would not help. */
    static CommandFailure settings(String message) {
        return new CommandFailure(message, System.getenv("NOTIFY_SOCKET") == null ? 1 : 78);
    }

    /** The command's exit status. */
    public int status() {
        return status;
    }
}
