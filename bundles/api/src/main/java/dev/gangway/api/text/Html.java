package dev.gangway.api.text;

/** Keeps text as text in a page. */
public final class Html {
    private Html() {}

    /** Escapes {@code text} for an element's content or a quoted attribute. */
    public static String escape(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;")
                .replace("'", "&#39;");
    }
}
