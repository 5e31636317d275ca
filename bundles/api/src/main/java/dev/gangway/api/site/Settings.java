package dev.gangway.api.site;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.text.Octets;
import java.net.SocketAddress;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * {@code gangway.toml}, checked and with its defaults filled in. Paths are absolute.
 *
 * @param listen the addresses of each listener that is named. Only FastCGI's may be Unix sockets, and only
 *     {@code ADMIN} is limited to one.
 * @param cgiRoots the folders, or single programs, that a front end may name
 * @param errors the path, and perhaps the query, of the page for each status, as {@link Octets}
 * @param sessionIdle how long a session may go unused
 *
 * @param secrets every value that no page may show
 * @param longestTimeout the longest that a request may wait for a program
 * @param table where each bundle finds its own keys
 */
public record Settings(
        DaemonSettings daemon,
        Map<Listener, List<SocketAddress>> listen,
        UnixSocket unixSocket,
        Optional<Secret> ajpSecret,
        FastCgi fastcgi,
        List<Path> cgiRoots,
        RouteIndex routes,
        Map<Integer, String> errors,
        Optional<Redis> redis,
        Duration sessionIdle,
        Optional<Secret> adminPassword,
        Log log,
        Limits limits,
        ClientSettings clients,
        List<Secret> secrets,
        Duration longestTimeout,
        SettingsTable table) {

    /** The file's name. */
    public static final String FILE = "gangway.toml";

    /** The file as a whole, for a problem with no line of its own. */
    public static final Place PLACE = new Place(FILE, 0);

    public List<SocketAddress> addresses(Listener listener) {
        return listen.getOrDefault(listener, List.of());
    }

    /**
     * {@code [log]}.
     *
     * @param access {@code stdout}, {@code off} or an absolute path
     */
    public record Log(String access, boolean json, Optional<Duration> slow) {
        /** The command line reads this key too, so that the very first line has its format. */
        public static boolean isJson(SettingsTable log) {
            return log.get("format", ValueType.oneOf("combined", "json")).equals(Optional.of("json"));
        }
    }

    /** Who may connect to a Unix socket of {@code [listen]}. */
    public record UnixSocket(Set<PosixFilePermission> mode, Optional<String> group) {
        /** The permissions in the lowest nine bits of a file mode. */
        public static Set<PosixFilePermission> mode(int bits) {
            return PosixFilePermissions.fromString(IntStream.range(0, 9)
                    .mapToObj(i -> (bits & (0400 >> i)) == 0 ? "-" : "rwx".substring(i % 3, i % 3 + 1))
                    .collect(joining()));
        }
    }

    /**
     * {@code [fastcgi]}.
     *
     * @param sendStderr {@code gangway wrap -f}: the listener gives each request a {@code stderr} that sends STDERR records
     */
    public record FastCgi(RepeatedParams repeatedParams, boolean sendStderr) {}

    /** Which values of a repeated FastCGI parameter are kept. */
    public enum RepeatedParams {
        BOTH,
        FIRST,
        LAST
    }

    /**
     * {@code [store]}.
     *
     * @param url {@code redis://} or {@code rediss://}, perhaps with a password. With sentinels, its host is not used
     * @param sentinels {@code HOST:PORT} or URLs; empty unless Redis Sentinel finds the server
     * @param primary the name that they know it by
     * @param prefix starts every key, so that sites can share a server
     * @param authority a PEM file of certificates to trust in place of the JDK's
     */
    public record Redis(Secret url, List<Secret> sentinels, String primary, String prefix, Optional<Path> authority) {}
}
