package dev.gangway.gopher.maps;

import java.util.List;
import java.util.regex.Pattern;

/** The fields of a menu's line. Those that are left out are empty. */
record MenuFields(List<String> all) {
    private static final Pattern PORT = Pattern.compile("\\d{1,5}");

    static MenuFields of(String line) {
        return new MenuFields(List.of(line.split("\t", -1)));
    }

    /** The port that {@code text} names, or 0. */
    static int port(String text) {
        int port = PORT.matcher(text.strip()).matches() ? Integer.parseInt(text.strip()) : 0;
        return port <= 65_535 ? port : 0;
    }

    int count() {
        return all.size();
    }

    String get(int index) {
        return index < all.size() ? all.get(index) : "";
    }
}
