package dev.gangway.console.facts;

import dev.gangway.api.site.PortholeSettings;
import dev.gangway.api.site.Route;
import dev.gangway.api.site.Secret;
import dev.gangway.api.site.Settings;
import dev.gangway.api.text.Octets;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The settings that no page may show, even when a script has let one slip into its output. */
final class Secrets {
    /** A shorter value, such as 1 or "debug", is no secret, and hiding it would garble ordinary words. */
    private static final int SHORTEST = 6;

    private final List<String> longestFirst;

    Secrets(Stream<String> values) {
        longestFirst = values.filter(value -> value.length() >= SHORTEST)
                .distinct()
                .sorted(Comparator.comparingInt(String::length).reversed())
                .toList();
    }

    static Secrets of(Settings settings) {
        Stream<String> named = Stream.of(
                        settings.adminPassword(),
                        settings.ajpSecret(),
                        settings.redis().map(Settings.Redis::url))
                .flatMap(Optional::stream)
                .map(Secret::reveal);
        Stream<Map<String, String>> environments = Stream.concat(
                settings.portholes().values().stream().map(PortholeSettings::env),
                settings.routes().stream().map(route -> route instanceof Route.Cgi cgi ? cgi.env() : Map.of()));
        return new Secrets(Stream.concat(
                named, environments.flatMap(env -> env.values().stream()).map(Octets::text)));
    }

    String hide(String text) {
        for (String secret : longestFirst) {
            text = text.replace(secret, "(secret)");
        }
        return text;
    }
}
