package dev.gangway.launcher.sandbox;

import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Settings;
import dev.gangway.internal.site.Sockets;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Where no confined program may connect.
 *
 * @param ports the TCP ports on which the daemon believes what it is told, or takes orders
 * @param sockets all of the daemon's Unix sockets, and the one on which systemd believes the daemon
 */
public record OwnListeners(Set<Integer> ports, List<Path> sockets) {
    public static final OwnListeners NONE = new OwnListeners(Set.of(), List.of());

    public static OwnListeners of(Settings settings, Optional<Sockets> bound) {
        Set<Integer> ports = addresses(settings, bound, Listener.FASTCGI, Listener.AJP, Listener.ADMIN)
                .flatMap(
                        address -> address instanceof InetSocketAddress tcp ? Stream.of(tcp.getPort()) : Stream.empty())
                .collect(Collectors.toSet());
        Stream<Path> listening = addresses(settings, bound, Listener.values())
                .flatMap(address ->
                        address instanceof UnixDomainSocketAddress unix ? Stream.of(unix.getPath()) : Stream.empty());
        Stream<Path> systemd = Stream.ofNullable(System.getenv("NOTIFY_SOCKET")).map(Path::of);
        return new OwnListeners(ports, Stream.concat(listening, systemd).toList());
    }

    private static Stream<SocketAddress> addresses(Settings settings, Optional<Sockets> bound, Listener... listeners) {
        return Stream.of(listeners)
                .flatMap(listener -> Stream.concat(
                        settings.addresses(listener).stream(),
                        bound.stream().flatMap(sockets -> sockets.addresses(listener).stream())));
    }

    /** Whether a path leads to one of the sockets, by any of its names. */
    boolean includes(Path path) {
        return sockets.stream().anyMatch(own -> {
            try {
                return Files.isSameFile(own, path);
            } catch (IOException missing) {
                return false;
            }
        });
    }
}
