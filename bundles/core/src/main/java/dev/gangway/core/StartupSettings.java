package dev.gangway.core;

import dev.gangway.api.site.Settings;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** The settings that are read once, when the daemon starts. An edit leaves them as they were. */
final class StartupSettings {
    private static final List<Map.Entry<String, Function<Settings, Object>>> ALL = List.of(
            Map.entry("[daemon]", Settings::daemon),
            Map.entry("[listen]", settings -> List.of(settings.listen(), settings.unixSocket())),
            Map.entry("[ajp]", Settings::ajpSecret),
            Map.entry("[store]", Settings::redis));

    private StartupSettings() {}

    static List<String> changed(Settings running, Settings edited) {
        return ALL.stream()
                .filter(table ->
                        !table.getValue().apply(running).equals(table.getValue().apply(edited)))
                .map(Map.Entry::getKey)
                .toList();
    }

    static Settings keep(Settings running, Settings edited) {
        return new Settings(
                running.daemon(),
                running.listen(),
                running.unixSocket(),
                running.ajpSecret(),
                edited.fastcgi(),
                edited.cgiRoots(),
                edited.routes(),
                edited.errors(),
                running.redis(),
                edited.sessionIdle(),
                edited.adminPassword(),
                edited.log(),
                edited.limits(),
                edited.clients(),
                Stream.concat(running.secrets().stream(), edited.secrets().stream())
                        .distinct()
                        .toList(),
                edited.longestTimeout(),
                edited.table());
    }
}
