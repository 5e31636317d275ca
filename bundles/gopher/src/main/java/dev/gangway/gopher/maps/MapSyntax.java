package dev.gangway.gopher.maps;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Optional;

/** The languages that maps are written in. */
public enum MapSyntax {
    GOPHERMAP,
    /** A gophermap as pygopherd reads it: links and text, and no commands. */
    BUCKTOOTH,
    GPH;

    /** The syntax of a map with this file name, or of the output of a program with it. */
    public static Optional<MapSyntax> ofName(String name) {
        if (name.equals("gophermap") || name.endsWith(".gophermap")) {
            return Optional.of(GOPHERMAP);
        }
        return name.endsWith(".gph") || name.endsWith(".dcgi") ? Optional.of(GPH) : Optional.empty();
    }

    /** One result for each line of the map. */
    public List<MapLine> parse(byte[] map, Charset legacy) {
        return TextLines.of(map, legacy).stream().map(this::parse).toList();
    }

    public MapLine parse(String line) {
        return switch (this) {
            case GOPHERMAP -> GophermapParser.parse(line);
            case BUCKTOOTH -> GophermapParser.show(line);
            case GPH -> new MapLine.Show(GphParser.parse(line));
        };
    }
}
