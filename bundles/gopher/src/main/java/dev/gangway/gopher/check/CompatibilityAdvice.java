package dev.gangway.gopher.check;

import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Settings;
import dev.gangway.gopher.hole.Folder;
import dev.gangway.gopher.settings.Compatibility;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Recognises a hole that was made for another server and needs {@code gopher.like}. The kind of its maps says which server
 * that is, and a symptom says that Gangway's own rules are not enough.
 */
final class CompatibilityAdvice {
    private static final int MOST_SHOWN = 3;

    private final Map<Compatibility, Integer> markers = new EnumMap<>(Compatibility.class);
    private final Map<Compatibility, Set<String>> symptoms = new EnumMap<>(Compatibility.class);

    /** Takes note of a name that only one server gives a meaning to. */
    void sawName(String name) {
        if (name.equals("gophermap") || name.equals("gophertag")) {
            sawMarker(Compatibility.GOPHERNICUS);
        } else if (name.endsWith(".gph") || name.endsWith(".dcgi")) {
            sawMarker(Compatibility.GEOMYIDAE);
        } else if (name.equals(".cap") || Folder.isLinkFile(name, Compatibility.NONE)) {
            sawMarker(Compatibility.UMN);
        }
    }

    void sawMarker(Compatibility server) {
        markers.merge(server, 1, Integer::sum);
    }

    /** Takes note of something that each of {@code servers} treats otherwise than Gangway's own rules do. */
    void symptom(String what, Compatibility... servers) {
        for (Compatibility server : servers) {
            Set<String> known = symptoms.computeIfAbsent(server, any -> new LinkedHashSet<>());
            if (known.size() < MOST_SHOWN) {
                known.add(what);
            }
        }
    }

    /** A hole with no map at all is a plain folder, and is taken for one of Gophernicus, which is the commonest. */
    Optional<Problem> advice() {
        Compatibility server = Stream.of(Compatibility.GOPHERNICUS, Compatibility.GEOMYIDAE, Compatibility.UMN)
                .max(Comparator.comparingInt(each -> markers.getOrDefault(each, 0)))
                .orElseThrow();
        return Optional.ofNullable(symptoms.get(server))
                .map(found -> Problem.warning(
                        Settings.PLACE,
                        "the hole seems to be made for another server (" + String.join(", ", found) + ")",
                        "to serve it as that one does, set like = \"" + server.key() + "\" in [gopher]"));
    }
}
