package dev.gangway.api.portlet;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/**
 * What a {@link Portlet} is given: the request and its place on the page, decoded as UTF-8. The run of a product sees only what
 * its sales line varies by.
 */
@ProviderType
public interface PortletRequest {
    /** A value of the porthole's {@code env}, or else a CGI variable, in any spelling: {@code PATH_INFO} or {@code path-info}. */
    Optional<String> variable(String name);

    /** The first value of a key in the query. */
    Optional<String> query(String key);

    /** The attributes of the include tag, under their folded names. */
    Map<String, String> arguments();

    /** One attribute, in any spelling: {@code user_id} or {@code user-id}. */
    default Optional<String> argument(String name) {
        return Optional.ofNullable(arguments().get(name.toLowerCase(Locale.ROOT).replace('_', '-')));
    }

    /** The include names from the root, joined by slashes. */
    String path();

    /** A name that is unique on the page, and the same for the same place on every request. */
    String id();

    /** The visitor's preferons, sorted. */
    List<String> preferons();

    /**
     * The name that was given to {@link PortletResponse#login}. A product is told it only if it varies by
     * {@code pr(g-user-*)}.
     */
    default Optional<String> user() {
        return preferons().stream()
                .filter(preferon -> preferon.startsWith(UserPreferon.PREFIX))
                .findFirst()
                .map(UserPreferon::name);
    }

    /** The product to make: that of the first sales line whose {@code when} holds. */
    Optional<String> product();

    /** Whether this run is fronted. */
    boolean isFronted();

    /** The request's body if this porthole is given it, or the previous output if it is a pipe. */
    InputStream body();

    /**
     * Reads a telegram.
     *
     * @param address the strata, if any, a space, and the name: {@code "scope-session,porthole-this basket"}
     * @throws IOException if the request is refused
     */
    Optional<String> telegram(String address) throws IOException;

    /** Sets a telegram, or throws if that is refused. */
    void setTelegram(String address, String value) throws IOException;

    /** Deletes a telegram and tells whether there was one, or throws if that is refused. */
    boolean deleteTelegram(String address) throws IOException;
}
