package dev.gangway.api.portlet;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ProviderType;

/**
 * What a {@link Portlet} makes. It is HTML in UTF-8 with status 200 unless told otherwise. Set the status and headers
 * before writing the body: they are sent on with its first 64 KiB, or on a flush.
 */
@ProviderType
public interface PortletResponse {
    PortletResponse status(int status);

    /** Adds a header: any of HTTP's or PGI's, such as Content-Type, Sales-Line, Preferon-Add, Session or X-Purge. */
    PortletResponse header(String name, String value);

    /** The body. A write waits while the reader is behind, so a burst of any size takes constant memory. */
    OutputStream body();

    /**
     * Makes {@code name}, which may be any text, the visitor's user; null logs out. The last user's {@code g-class-}
     * preferons go too. The last call wins.
     */
    default PortletResponse login(@Nullable String name) {
        header("Preferon-Remove", "g-user-*, g-class-*");
        return name == null ? this : header("Preferon-Add", UserPreferon.of(name));
    }

    /** Answers 303, which sends the browser to {@code location} with a GET. What may not stand in a URL is escaped. */
    default PortletResponse redirect(String location) {
        return status(303).header("Location", PortletMarkup.escapeUrl(location, "-_.~%:/?#[]@!$&'()*+,;="));
    }

    /**
     * Sends markup to the layout's {@code <pgi-head/>}, which shows equal items once. Each {@code {}} in it is replaced by one of the texts,
     * escaped as by {@link #text}.
     *
     * <pre>{@code
     * response.head("<link rel=\"stylesheet\" href=\"{}\">", request.asset("news.css"));
     * }</pre>
     *
     * @throws IllegalArgumentException if there are texts, and not one for each {@code {}}
     */
    default PortletResponse head(String markup, Object... texts) {
        return header("X-Head", PortletMarkup.escapeUrl(PortletMarkup.fill(markup, texts), "-_"));
    }

    /** Makes this output the whole response. */
    default PortletResponse burst() {
        return header("Burst", "1");
    }

    /** Writes markup as it is. */
    default PortletResponse html(String markup) throws IOException {
        body().write(markup.getBytes(UTF_8));
        return this;
    }

    /**
     * Writes markup in which each {@code {}} is replaced by one of the texts, escaped as by {@link #text}.
     *
     * @throws IllegalArgumentException if there are texts, and not one for each {@code {}}
     */
    default PortletResponse html(String markup, Object... texts) throws IOException {
        return html(PortletMarkup.fill(markup, texts));
    }

    /** Writes text, escaped for an element's content or a quoted attribute. */
    default PortletResponse text(String text) throws IOException {
        return html(PortletMarkup.escape(text));
    }

    /** Writes an include with no fallback. The arguments' names must be keys. */
    default PortletResponse include(String name, Map<String, String> arguments) throws IOException {
        html("<pgi-include pgi-name=\"" + PortletMarkup.key(name) + "\"");
        for (Map.Entry<String, String> argument : arguments.entrySet()) {
            html(" " + PortletMarkup.key(argument.getKey()) + "=\"")
                    .text(argument.getValue())
                    .html("\"");
        }
        return html("/>");
    }
}
