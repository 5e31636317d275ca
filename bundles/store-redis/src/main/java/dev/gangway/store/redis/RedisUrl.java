package dev.gangway.store.redis;

import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.site.Secret;
import dev.gangway.api.text.Hosts;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * {@code redis[s]://[[USER:]PASSWORD@]HOST[:PORT][/DATABASE]}. {@link java.net.URI} would refuse a container's name with
 * an underscore, and would quote the password in its complaint.
 *
 * @param user as {@link Octets}, like the password; empty for the default user
 */
record RedisUrl(boolean tls, String user, Secret password, String host, int port, int database) {
    private static final int USUAL_PORT = 6379;
    private static final int SENTINEL_PORT = 26_379;
    private static final Pattern FORM = Pattern.compile(
            "redis(?<tls>s)?://(?:(?:(?<user>[^:]*):)?(?<password>.*)@)?"
                    + "(?:(?<name>[\\w.-]+)|\\[(?<ipv6>[\\p{XDigit}:.]+)])?(?::(?<port>\\d{1,5}))?(?:/(?<database>\\d{1,9})?)?");

    static Optional<RedisUrl> parse(String text) {
        return read(text, USUAL_PORT).filter(url -> !url.host.isEmpty());
    }

    /** How to log in to a server that sentinels will name. It needs no host. */
    static Optional<RedisUrl> parseLogin(String text) {
        return read(text, USUAL_PORT);
    }

    /** A sentinel's address. One with no scheme uses TLS if the primary does. */
    static Optional<RedisUrl> parseSentinel(String text, boolean tls) {
        return read(text.contains("://") ? text : (tls ? "rediss://" : "redis://") + text, SENTINEL_PORT)
                .filter(url -> !url.host.isEmpty() && url.database == 0);
    }

    private static Optional<RedisUrl> read(String text, int usualPort) {
        Matcher url = FORM.matcher(text);
        if (!url.matches()) {
            return Optional.empty();
        }
        return Optional.of(new RedisUrl(
                        url.group("tls") != null,
                        decode(url.group("user")),
                        new Secret(decode(url.group("password"))),
                        requireNonNullElse(url.group("name"), requireNonNullElse(url.group("ipv6"), "")),
                        number(url.group("port"), usualPort),
                        number(url.group("database"), 0)))
                .filter(parsed -> parsed.port >= 1 && parsed.port <= 65_535);
    }

    /** The same login, at another server. */
    RedisUrl at(String otherHost, int otherPort) {
        return new RedisUrl(tls, user, password, otherHost, otherPort, database);
    }

    /** Where the server is, for messages. */
    @Override
    public String toString() {
        return Hosts.bracket(host) + ":" + port;
    }

    private static String decode(@Nullable String escaped) {
        return escaped == null ? "" : Percent.decode(Octets.of(escaped));
    }

    private static int number(@Nullable String digits, int usual) {
        return digits == null ? usual : Integer.parseInt(digits);
    }
}
