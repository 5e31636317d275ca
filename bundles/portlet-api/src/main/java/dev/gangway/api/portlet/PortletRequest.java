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
 *
 * <p>Every method that was added after the first release has a default, so that a test's own implementation still compiles. A default that
 * cannot be worked out from the other methods throws {@link UnsupportedOperationException}. Gangway's requests never do.
 */
@ProviderType
public interface PortletRequest {
    /** A value of the porthole's {@code env}, or else a CGI variable, in any spelling: {@code PATH_INFO} or {@code path-info}. */
    Optional<String> variable(String name);

    /** All that {@link #variable} can give, under names in capitals and underscores. */
    default Map<String, String> variables() {
        throw new UnsupportedOperationException("this request cannot list its variables");
    }

    /** The first value of a key in the query. */
    Optional<String> query(String key);

    /** Every value of a key in the query, in order. */
    default List<String> queryAll(String key) {
        return queryFields().getOrDefault(key, List.of());
    }

    /** The whole query, in order. {@code fragmentUrl(queryFields())} passes it on. */
    default Map<String, List<String>> queryFields() {
        throw new UnsupportedOperationException("this request cannot list its query");
    }

    /** The first value of one of the {@link #formFields}. */
    default Optional<String> form(String name) throws IOException {
        return formAll(name).stream().findFirst();
    }

    /** Every value of one of the {@link #formFields}, in order. */
    default List<String> formAll(String name) throws IOException {
        return formFields().getOrDefault(name, List.of());
    }

    /**
     * The fields of the form in the {@link #body}, in order, whether it is URL-encoded or multipart. A request with no body has none.
     *
     * @throws BadFormException if the body is no form, or has over 10,000 fields, or over 2 MiB apart from its files
     */
    default Map<String, List<String>> formFields() throws IOException {
        throw new UnsupportedOperationException("this request cannot read a form");
    }

    /** The first of {@link #uploadAll}. */
    default Optional<PortletUpload> upload(String name) throws IOException {
        return uploadAll(name).stream().findFirst();
    }

    /**
     * The files that a multipart form has under this name, in order. An input in which no file was chosen gives none.
     *
     * @throws BadFormException as {@link #formFields} does
     */
    default List<PortletUpload> uploadAll(String name) throws IOException {
        throw new UnsupportedOperationException("this request cannot read a form");
    }

    /** The attributes of the include tag, under their folded names. */
    Map<String, String> arguments();

    /** One attribute, in any spelling: {@code user_id} or {@code user-id}. */
    default Optional<String> argument(String name) {
        return Optional.ofNullable(arguments().get(name.toLowerCase(Locale.ROOT).replace('_', '-')));
    }

    /** The key of the porthole that is being run, in small letters and with a minus for each underscore. */
    default String key() {
        return variable("PGI_REQUEST").orElseThrow().replaceFirst(".*?&pgi-key=([^&]*).*", "$1");
    }

    /** The include names from the root, joined by slashes. */
    String path();

    /** A name that is unique on the page, and the same for the same place on every request. */
    String id();

    /** The visitor's preferons, sorted. */
    List<String> preferons();

    /** What follows {@code prefix} in the first preferon that starts with it: {@code preferon("g-skin-")}. */
    default Optional<String> preferon(String prefix) {
        return preferons().stream()
                .filter(preferon -> preferon.startsWith(prefix))
                .findFirst()
                .map(preferon -> preferon.substring(prefix.length()));
    }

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
        return preferon("x-lang-").map(Locale::forLanguageTag);
    }

    /**
     * The URL that fronts this instance, relative to the page. It has the keys of {@code query}, but for those that start with
     * {@code _pgi_}, and none of the page's own. A value that is a collection repeats its key, and null leaves it out.
     *
     * @throws IllegalStateException in the run of a product with {@code x-anywhere}, which has no id
     */
    default String actionUrl(Map<String, ?> query) {
        return InstanceUrl.action(key(), id(), query);
    }

    /**
     * The URL of this instance alone, relative to the page. It takes a query as {@link #actionUrl} does.
     *
     * @throws IllegalStateException under {@code x-anywhere}, or if this run was fronted without {@code _pgi_at}
     */
    default String fragmentUrl(Map<String, ?> query) {
        return InstanceUrl.fragment(id(), query);
    }

    /**
     * The URL of a file in the jar's {@code static/} folder, such as {@code "news.css"} or {@code "images/logo.svg"}. It changes whenever
     * that folder does, so browsers keep the file for ever, and it goes on working after this jar has been replaced.
     *
     * @throws IllegalArgumentException if the folder has no such file
     */
    default String asset(String file) {
        throw new UnsupportedOperationException("this request has no assets");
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
