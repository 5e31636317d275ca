package dev.gangway.internal.web;

import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsSection;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestTarget;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * The {@code [identity]} table, which says where the front end names the visitor whom it has signed in.
 *
 * @param user the variable that holds the user's name
 * @param groups the variable that holds the names of the user's groups, parted by commas
 * @param login the URL to which a stranger is sent from a guarded route, as {@link Octets}
 */
public record Identity(Optional<String> user, Optional<String> groups, Optional<String> login) {
    public static final String USER_PREFIX = "g-user-";
    public static final String GROUP_PREFIX = "g-class-";

    /** The preferons of the users who have come lately, by a hash of their names. Spelling them anew would add a twentieth to a cached page. */
    private static final AtomicReferenceArray<Spelled> LATELY = new AtomicReferenceArray<>(512);

    private static final int LONGEST_REMEMBERED = 128;

    private record Spelled(String user, String groups, Set<Key> preferons) {}

    private static final SettingsSection<Identity> SECTION = new SettingsSection<>(settings -> read(settings.table()));

    private static final ValueType<String> VARIABLE = ValueType.matching(
            "[A-Z_][A-Z0-9_]*", "a variable's name", "it in capitals, digits and underscores, like \"SSO_USER\"");

    private static final ValueType<String> LOGIN = ValueType.matching(
                    "(/(?!/)|https?://)[^\\p{Cc} ]*", "a URL", "it like \"/oauth2/start?rd={url}\", with no spaces")
            .map(Octets::of);

    public static Identity of(Settings settings) {
        return SECTION.of(settings);
    }

    /** Reads the table from the top level of the settings, and so checks it. */
    public static Identity read(SettingsTable site) {
        return site.table("identity", table -> {
            if (table.has("groups") && !table.has("user")) {
                table.error("groups", "identity.groups needs identity.user", "name the variable that holds the user");
            }
            return new Identity(variable(table, "user"), variable(table, "groups"), table.get("login", LOGIN));
        });
    }

    private static Optional<String> variable(SettingsTable table, String key) {
        Optional<String> name = table.get(key, VARIABLE);
        name.flatMap(Identity::howToForge)
                .ifPresent(how -> table.warning(
                        key,
                        "a visitor may be able to choose " + table.fullName(key) + ", since " + how,
                        "have the front end set a variable of its own, as gangway front --auth prints it"));
        return name;
    }

    /** Returns how a visitor can choose the value of this variable behind a front end as it is installed, if that is possible. */
    public static Optional<String> howToForge(String variable) {
        if (variable.equals("REMOTE_USER")) {
            return Optional.of(
                    "Debian's fastcgi_params for nginx sets REMOTE_USER from a password that nobody has checked");
        }
        return isHeader(variable)
                ? Optional.of(
                        variable + " is a header, and a front end passes on every header that it does not replace")
                : Optional.empty();
    }

    public static boolean isHeader(String variable) {
        return variable.startsWith("HTTP_");
    }

    /** Tells whether this is the name of a header in which the front end names the user or the groups. */
    public boolean comesInHeader(String name) {
        Optional<String> variable = Optional.of("HTTP_" + Key.variable(name));
        return user.equals(variable) || groups.equals(variable);
    }

    /** Removes the identity from the variables of a request that a visitor, and no front end, has sent. */
    public void disbelieve(Map<String, String> variables) {
        user.filter(Identity::isHeader).ifPresent(variables::remove);
        groups.filter(Identity::isHeader).ifPresent(variables::remove);
    }

    /** Returns the name of the user whom the front end names in this request, or the empty string for a stranger. */
    public String userOf(Request request) {
        return user.isEmpty() || request.isGopher() ? "" : request.variable(user.get());
    }

    /** Returns the preferons of the user and the groups that the front end names. A stranger has no groups. */
    public Set<Key> preferons(Request request) {
        String name = userOf(request);
        if (name.isEmpty()) {
            return Set.of();
        }
        String list = groups.isEmpty() ? "" : request.variable(groups.get());
        int slot = name.hashCode() & (LATELY.length() - 1);
        Spelled spelled = LATELY.get(slot);
        if (spelled == null || !spelled.user.equals(name) || !spelled.groups.equals(list)) {
            spelled = new Spelled(name, list, spell(name, list));
            if (name.length() + list.length() <= LONGEST_REMEMBERED) {
                LATELY.lazySet(slot, spelled);
            }
        }
        return spelled.preferons;
    }

    private static Set<Key> spell(String user, String groups) {
        Set<Key> preferons = new HashSet<>();
        preferons.add(preferon(USER_PREFIX, user));
        for (String group : groups.split(",", -1)) {
            String name = group.trim();
            if (!name.isEmpty()) {
                preferons.add(preferon(GROUP_PREFIX, name));
            }
        }
        return Set.copyOf(preferons);
    }

    /** Tells whether only the front end can give a visitor the preferons that start with this text. */
    public boolean decides(String preferon) {
        return (user.isPresent() && preferon.startsWith(USER_PREFIX))
                || (groups.isPresent() && preferon.startsWith(GROUP_PREFIX));
    }

    /** Returns the URL at which the sender of a request can sign in and then come back, if the site has one. */
    public Optional<String> loginFor(Request request) {
        // A path that starts with two slashes would name another host, so the path is the one that the router has
        // normalised.
        String own = new RequestTarget(Percent.encodePath(FrontController.visitorsPath(request)), request.query())
                .toString();
        return login.map(url -> url.replace("{url}", Percent.encode(own)));
    }

    /**
     * Returns the preferon for a name in {@link Octets}, spelled as the kits' {@code login} spells it. Each byte that a preferon cannot hold
     * becomes {@code --xx}, and so does a minus that could be taken for the start of that. No two names therefore share a preferon.
     */
    public static Key preferon(String prefix, String name) {
        StringBuilder out = new StringBuilder(prefix.length() + 2 * name.length()).append(prefix);
        for (int i = 0; i < name.length(); i++) {
            char c = name.charAt(i);
            if (isPlain(c) || (c == '-' && i + 1 < name.length() && isPlain(name.charAt(i + 1)))) {
                out.append(c);
            } else {
                HexFormat.of().toHexDigits(out.append("--"), (byte) c);
            }
        }
        return new Key(out.toString());
    }

    private static boolean isPlain(char c) {
        return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9');
    }
}
