package dev.gangway.gopher.maps;

import java.util.List;
import java.util.Optional;

/** The languages that maps are written in. */
public enum MapSyntax {
    GOPHERMAP,
    GPH;

    /** The syntax of a map with this file name, or of the output of a program with it. */
    public static Optional<MapSyntax> ofName(String name) {
        if (name.equals("gophermap") || name.endsWith(".gophermap")) {
            return Optional.of(GOPHERMAP);
        }
        return name.endsWith(".gph") || name.endsWith(".dcgi") ? Optional.of(GPH) : Optional.empty();
    }

    /** One result for each line of the map. */
    public List<MapLine> parse(byte[] map) {
        return TextLines.of(map).stream().map(this::parse).toList();
    }

    public MapLine parse(String line) {
        return this == GOPHERMAP ? GophermapParser.parse(line) : new MapLine.Show(GphParser.parse(line));
    }
}
