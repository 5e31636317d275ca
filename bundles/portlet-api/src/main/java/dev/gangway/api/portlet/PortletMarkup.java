package dev.gangway.api.portlet;

import java.util.Locale;

/** What {@link PortletResponse} needs to write markup. It is here so that this package depends on nothing. */
final class PortletMarkup {
    private PortletMarkup() {}

    static String escape(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;")
                .replace("'", "&#39;");
    }

    /** The folded form of a key. */
    static String key(String text) {
        if (!text.matches("[\\w-]+")) {
            throw new IllegalArgumentException(
                    "\"" + text + "\" is not a key; use only letters, digits, minus and underscore");
        }
        return text.toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
