package dev.gangway.launcher.warm;

/** A program has to run cold. The message has the form "cause; remedy". */
final class NotWarmable extends Exception {
    private static final long serialVersionUID = 1;

    NotWarmable(String cause, String remedy) {
        super("it runs cold, since " + cause + "; " + remedy, null, false, false);
    }
}
