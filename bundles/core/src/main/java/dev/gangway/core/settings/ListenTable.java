package dev.gangway.core.settings;

import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.attribute.PosixFilePermission;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code [listen]}. */
record ListenTable(Map<Listener, List<SocketAddress>> addresses, Settings.UnixSocket unixSocket) {
    private static final Pattern TCP = Pattern.compile("(?:(\\[[\\p{XDigit}:.]+]|[\\w.-]+):)?(\\d{1,5})");
    private static final Map<String, Object> TEXT_OR_PORT = Map.of("type", List.of("string", "integer"));
    private static final ValueType<SocketAddress> TCP_ADDRESS = new ValueType<>(
            "a TCP address of this machine",
            "it like 8080, \"0.0.0.0:8080\" or \"[::1]:8080\"",
            ListenTable::tcp,
            TEXT_OR_PORT);
    private static final ValueType<Set<PosixFilePermission>> MODE = ValueType.matching(
                    "0?[0-7]{3}", "a file mode", "it in octal and in quotes, like \"660\"")
            .map(octal -> Settings.UnixSocket.mode(Integer.parseInt(octal, 8)));

    static ListenTable read(SettingsTable table) {
        ValueType<SocketAddress> anyAddress = new ValueType<>(
                "an address of this machine",
                "it like \"127.0.0.1:9000\" or \"unix:/run/gangway/fcgi.sock\"",
                value -> value instanceof String text && text.startsWith("unix:")
                        ? table.path()
                                .parse()
                                .apply(text.substring("unix:".length()))
                                .map(UnixDomainSocketAddress::of)
                        : tcp(value),
                TEXT_OR_PORT);
        Map<Listener, List<SocketAddress>> addresses = new EnumMap<>(Listener.class);
        Set<SocketAddress> taken = new HashSet<>();
        for (Listener listener : Listener.values()) {
            List<SocketAddress> named =
                    switch (listener) {
                        case FASTCGI -> table.list(listener.key(), anyAddress);
                        case ADMIN ->
                            table.get(listener.key(), TCP_ADDRESS).stream().toList();
                        default -> table.list(listener.key(), TCP_ADDRESS);
                    };
            for (SocketAddress address : named) {
                boolean anyPort = address instanceof InetSocketAddress inet && inet.getPort() == 0;
                if (!anyPort && !taken.add(address)) {
                    table.error(
                            listener.key(), Listener.spell(address) + " is named twice", "give each listener its own");
                }
            }
            if (!named.isEmpty()) {
                addresses.put(listener, named);
            }
        }
        return new ListenTable(
                Collections.unmodifiableMap(addresses),
                new Settings.UnixSocket(
                        table.get("socket-mode", MODE).orElse(Settings.UnixSocket.mode(0660)),
                        table.get("socket-group", ValueType.LINE)));
    }

    private static Optional<SocketAddress> tcp(Object value) {
        Matcher address = TCP.matcher(value.toString());
        if (!address.matches() || Integer.parseInt(address.group(2)) > 65_535) {
            return Optional.empty();
        }
        var resolved = new InetSocketAddress(
                requireNonNullElse(address.group(1), "127.0.0.1"), Integer.parseInt(address.group(2)));
        return resolved.isUnresolved() ? Optional.empty() : Optional.of(resolved);
    }
}
