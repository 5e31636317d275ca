package dev.gangway.gopher.maps;

import java.util.ArrayList;
import java.util.List;

/** Breaks text into lines that fit a menu. */
final class LineWrapper {
    static final int COLUMNS = 67;

    private LineWrapper() {}

    /** The lines of {@code text}. The first starts with {@code bullet}, and the others are indented to match. */
    static List<String> wrap(String bullet, String text) {
        int room = COLUMNS - bullet.length();
        List<String> lines = new ArrayList<>();
        int start = 0;
        while (start < text.length()) {
            int end = breakAfter(text, start, room);
            lines.add((lines.isEmpty() ? bullet : " ".repeat(bullet.length()))
                    + text.substring(start, end).strip());
            start = end < text.length() && text.charAt(end) == ' ' ? end + 1 : end;
        }
        return lines;
    }

    /** At the last space that fits; a word that is longer than a line is cut. */
    private static int breakAfter(String text, int start, int room) {
        int end = start;
        int space = -1;
        for (int count = 0; count < room && end < text.length(); count++) {
            end += Character.charCount(text.codePointAt(end));
            space = end < text.length() && text.charAt(end) == ' ' ? end : space;
        }
        return end < text.length() && space > start ? space : end;
    }
}
