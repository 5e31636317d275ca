package dev.gangway.pgi.run;

import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Loop;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.UrlTemplate;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** What makes a porthole's output: a template, a program or a portlet. */
public interface Producer {
    /** Starts a run. The response's headers have folded names. It fails with a {@link Failure} that says why. */
    CompletableFuture<Response> run(Run run);

    /** Whether {@link #learnMode} has nothing left to learn. */
    default boolean isModeKnown() {
        return true;
    }

    /** Completes, on any thread, once {@link #runsOnceAPage} is known. */
    default CompletableFuture<Void> learnMode(Loop loop) {
        return Futures.done();
    }

    /** Whether it is in cgi or single mode. */
    default boolean runsOnceAPage() {
        return false;
    }

    /** Whether its include tags are obeyed. A program that was written for no assembler may well echo a visitor's. */
    default boolean mayInclude() {
        return !runsOnceAPage();
    }

    /** Whether its HTML is a whole document, for the implicit pipe. */
    default boolean makesDocuments() {
        return false;
    }

    /** The URL that it asks for, if it speaks HTTP. */
    default Optional<UrlTemplate> url() {
        return Optional.empty();
    }

    /** Its mode, or what it is if it has none, for people. */
    String kind();

    /** How many processes or threads it has. */
    default int workers() {
        return 0;
    }

    /** Ends its workers as they become idle. Later runs get new ones. */
    default void restart() {}

    /** Ends one idle process, if it has one, to free a slot. */
    default boolean shed() {
        return false;
    }

    /** It has been replaced: from now on it keeps no idle worker. Runs still succeed. */
    default void retire() {}
}
