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
     * The name that the front end or {@link PortletResponse#login} gave. A product is told it only if it varies by
     * {@code pr(g-user-*)}.
     */
    default Optional<String> user() {
        return UserPreferon.users(preferons()).findFirst();
    }

    /** The names of the visitor's groups. A product is told only those that it varies by, as with {@code pr(g-class-*)}. */
    default List<String> groups() {
        return UserPreferon.groups(preferons()).toList();
    }

    /** The language that was chosen for the visitor. A product is told it only if it varies by {@code pr(x-lang-*)}. */
    default Optional<Locale> locale() {
        String prefix = "x-lang-";
        return preferons().stream()
                .filter(preferon -> preferon.startsWith(prefix))
                .findFirst()
                .map(preferon -> Locale.forLanguageTag(preferon.substring(prefix.length())));
    }

    /**
     * The URL that fronts this instance, relative to the page. It has the keys of {@code query}, but for those that start with
     * {@code _pgi_}, and none of the page's own.
     *
     * @throws IllegalStateException in the run of a product with {@code x-anywhere}, which has no id
     */
    default String actionUrl(Map<String, String> query) {
        String key = variable("PGI_REQUEST").orElseThrow().replaceFirst(".*?&pgi-key=([^&]*).*", "$1");
        return InstanceUrl.action(key, id(), query);
    }

    /**
     * The URL of this instance alone, relative to the page. It takes a query as {@link #actionUrl} does.
     *
     * @throws IllegalStateException under {@code x-anywhere}, or if this run was fronted without {@code _pgi_at}
     */
    default String fragmentUrl(Map<String, String> query) {
        return InstanceUrl.fragment(id(), query);
    }

    /**
     * The product to make: that of the first sales line whose {@code when} holds.
     *
     * @throws IllegalStateException if one of {@link Portlet#sales} does not parse, so that none can be chosen
     */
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
