package dev.gangway.console.pages;

import dev.gangway.api.web.Failure;

/** One of Gangway's pages. Showing it changes nothing: only a POST acts. */
interface ConsolePage {
    /** The fields of a request. One that is missing is empty. */
    interface Form {
        String get(String field);
    }

    /** The last segment of its URL. */
    String label();

    String title();

    /** Draws the page. Its inputs are filled from {@code form}, so that a refused request loses nothing that was typed. */
    SafeHtml show(Form form);

    /** Does what a form asks, and returns the page as it is then. Throws {@link Failure} to refuse. */
    default SafeHtml act(Form form) {
        throw new Failure(405, "this page has nothing to act on");
    }

    /** The page under a line that says what has just been done. */
    default SafeHtml showAfter(String done, Form form) {
        return SafeHtml.of("<p class='notice' role='status'>{}</p>{}", done, show(form));
    }
}
