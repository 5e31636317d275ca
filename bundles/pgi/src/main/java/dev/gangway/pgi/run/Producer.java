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
    /** Starts a run. The response's headers have folded names. The future fails with a {@link Failure} that says why. */
    CompletableFuture<Response> run(Run run);

    /** Whether {@link #learnMode} has nothing left to learn. */
    default boolean isModeKnown() {
        return true;
    }

    /** Completes, on any thread, once {@link #runsOnceAPage} is known. */
    default CompletableFuture<Void> learnMode(Loop loop) {
        return Futures.done();
    }

    /** Whether the porthole is in cgi or single mode, in which all its includes on a page share one run. */
    default boolean runsOnceAPage() {
        return false;
    }

    /** Whether include tags in the output are obeyed. A program that was not written for Gangway may well echo a visitor's tags. */
    default boolean mayInclude() {
        return !runsOnceAPage();
    }

    /** Whether the output is a whole HTML document, from which the implicit pipe must take the body. */
    default boolean makesDocuments() {
        return false;
    }

    /** Returns the URL that the porthole asks its back end for, if it speaks HTTP. */
    default Optional<UrlTemplate> url() {
        return Optional.empty();
    }

    /** Tells whether each run, or each page, starts a process of its own, and so does not queue for a pool of workers. */
    default boolean startsProcesses() {
        return false;
    }

    /** Returns how many runs the porthole can work on at once, if its settings fix that. */
    default Optional<Integer> capacity() {
        return Optional.empty();
    }

    /** Returns the porthole's mode for the trace and the console, or its kind if it has no mode. */
    String kind();

    /** Returns how many processes or threads the porthole has now. */
    default int workers() {
        return 0;
    }

    /** Ends the porthole's workers as they become idle. Later runs get new ones. */
    default void restart() {}

    /** Ends one idle process to free a slot, and tells whether there was one. */
    default boolean shed() {
        return false;
    }

    /** Tells the producer that an edit has replaced it. From now on it keeps no idle worker, though runs still succeed. */
    default void retire() {}
}
