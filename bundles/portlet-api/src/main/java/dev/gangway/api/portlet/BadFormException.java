package dev.gangway.api.portlet;

import java.io.IOException;

/** Says that a request's body is no form, or too large a one. If a portlet lets it out of {@link Portlet#render}, its status is 400. */
public final class BadFormException extends IOException {
    private static final long serialVersionUID = 1;

    public BadFormException(String cause) {
        super("the form cannot be read: " + cause);
    }
}
