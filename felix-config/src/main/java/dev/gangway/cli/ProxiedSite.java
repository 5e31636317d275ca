package dev.gangway.cli;

import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Settings;
import dev.gangway.boot.CommandFailure;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Duration;
import java.util.List;

/**
 * A site as its front end sees it.
 *
 * @param addresses each {@code HOST:PORT} or {@code unix:PATH}
 */
record ProxiedSite(Settings settings, Listener listener, List<String> addresses) {
    private static final String UNIX = "unix:";

    /** Time for a request to wait for a process or a swap, beyond the time that its program may take. */
    private static final Duration MARGIN = Duration.ofSeconds(15);

    /** The site's first address for {@code listener}, unless others are {@code given}. */
    static ProxiedSite of(Settings settings, Listener listener, List<String> given) {
        for (String address : given) {
            if (!address.matches("unix:/.+|[\\w.:\\[\\]-]+:\\d{1,5}")) {
                throw CommandFailure.usage(
                        "--to " + address + " is no address; write it like 10.0.0.2:9000 or unix:/run/g.sock");
            }
        }
        return new ProxiedSite(settings, listener, given.isEmpty() ? List.of(own(settings, listener)) : given);
    }

    private static String own(Settings settings, Listener listener) {
        String example = listener == Listener.AJP ? "8009" : "\"unix:/run/gangway/fcgi.sock\"";
        SocketAddress address = settings.addresses(listener).stream()
                .findFirst()
                .orElseThrow(() -> new CommandFailure("gangway.toml names no " + listener.key() + " listener; add "
                        + listener.key() + " = " + example + " under [listen]"));
        if (address instanceof InetSocketAddress inet && inet.getPort() == 0) {
            throw new CommandFailure(
                    "gangway.toml leaves the " + listener.key() + " port to chance; name one, or give --to");
        }
        if (address instanceof InetSocketAddress inet && inet.getAddress().isAnyLocalAddress()) {
            return (inet.getAddress() instanceof Inet4Address ? "127.0.0.1:" : "[::1]:") + inet.getPort();
        }
        return Listener.spell(address);
    }

    static boolean isUnix(String address) {
        return address.startsWith(UNIX);
    }

    /** How long the front end should wait: longer than Gangway does, whose 504 comes with a line in the log. */
    long timeoutSeconds() {
        return settings.longestTimeout().plus(MARGIN).toSeconds();
    }

    /** Comment lines that say how the front end's user comes to be let in, if that may need saying. */
    String accessNote() {
        Settings.UnixSocket socket = settings.unixSocket();
        if (addresses.stream().noneMatch(ProxiedSite::isUnix)
                || socket.mode().contains(PosixFilePermission.OTHERS_WRITE)) {
            return "";
        }
        return socket.group()
                .map(group -> "# The front end's user must be in the socket's group, " + group + ".\n")
                .orElse(
                        """
                        # The front end's user must be able to write to the socket. Under [listen] in gangway.toml,
                        # set socket-group = "www-data", and put Gangway's user in that group.
                        """);
    }

    /** A word as both nginx and Apache read it back. */
    static String quote(String word) {
        return word.matches("[\\w./:|=@+\\[\\]-]+")
                ? word
                : '"' + word.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }
}
